import type { WatchOptions } from 'ngx-etag-fetcher';
import { type ListStyle, ListServer, type Row } from './list-server';
import { record } from './record';
import { virtualApp } from './virtual-world';

/** An app that watches a `ListServer`, whose windows last 10 s. */
export async function listApp(style: ListStyle, size: number, options: WatchOptions<Row[]>) {
  const app = await virtualApp();
  const server = new ListServer(style, app.clock, size);
  app.backend.server = server.handle;
  const fetcher = app.client.watch<Row[]>('/list', options);
  const data = record(fetcher.data$);
  const errors = record(fetcher.error$);
  return {
    ...app,
    server,
    fetcher,
    data,
    errors,
    ids: () => data.last.map(({ id }) => id),
    /** The query of each request since the last call. */
    takeQueries: () =>
      app.backend.sent.splice(0).map(({ request }) => request.url.split('?')[1] ?? ''),
  };
}
