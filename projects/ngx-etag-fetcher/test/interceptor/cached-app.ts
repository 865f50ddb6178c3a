import type { HttpResponse } from '@angular/common/http';
import { type EtagInterceptorOptions, etagInterceptor } from 'ngx-etag-fetcher';
import { record } from '../support/record';
import type { AppOptions } from '../support/virtual-world';
import { documentApp } from '../writes/document-server';

/** An app whose plain requests under `/api` are cached, unless `options` says otherwise. */
export async function cachedApp(options: AppOptions & EtagInterceptorOptions = {}) {
  const { providers, interceptors, ...own } = options;
  const app = await documentApp(
    { '/api/a': { n: 1 }, '/api/b': { n: 2 }, '/api/search': [], '/other': 3 },
    { providers, interceptors: interceptors ?? [etagInterceptor({ urls: ['/api'], ...own })] },
  );
  /** Sends a request and waits for its end. `asked` is how many requests reached the server. */
  async function send(method: string, url: string, init: object = {}) {
    const before = app.server.requests.length;
    const call = record(app.http.request(method, url, { ...init, observe: 'response' }));
    await app.settle();
    const response = call.last as HttpResponse<any>;
    return { response, error: call.error, asked: app.server.requests.length - before };
  }
  const get = (url = '/api/a', init?: object) => send('GET', url, init);
  /** How many requests a GET causes. */
  const cost = async (url?: string, init?: object) => (await get(url, init)).asked;
  return { ...app, send, get, cost };
}
