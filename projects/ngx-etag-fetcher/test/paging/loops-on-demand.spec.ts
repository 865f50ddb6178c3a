import { cursor, fromId } from 'ngx-etag-fetcher';
import type { Row } from '../support/list-server';
import { record, track } from '../support/record';
import type { Server } from '../support/virtual-backend';
import { virtualApp } from '../support/virtual-world';

describe('pages that loop, loaded on demand,', () => {
  const cases: [string, ReturnType<typeof cursor>, Server][] = [
    ['an id that is ignored', fromId({ initialPages: 1 }), () => ({ body: '[{"id":2},{"id":1}]' })],
    [
      'two cursors that name each other',
      cursor({ initialPages: 1 }),
      ({ url }) => {
        const isA = url.endsWith('before=a');
        const cursor = { before: isA ? 'b' : 'a', after: 'z' };
        return { body: JSON.stringify({ items: [{ id: +isA }], cursor }) };
      },
    ],
  ];
  for (const [name, pages, server] of cases) {
    it(`are an error: ${name}`, async () => {
      const { client, clock } = await virtualApp({ server });
      const list = client.watch<Row[]>('/list', { pages });
      record(list.state$);
      await clock.advance(100);
      const loadAll = async () => {
        while (list.hasMore) await list.loadMore();
      };
      const outcome = track(loadAll());
      await clock.advance(900);
      expect(outcome.error.message).toContain('loop');
    });
  }
});
