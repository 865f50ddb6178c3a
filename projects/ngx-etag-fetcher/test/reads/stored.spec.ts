import { type ReadStrategy, etagInterceptor, provideEtagFetcher } from 'ngx-etag-fetcher';
import { withPersistence } from 'ngx-etag-fetcher/storage';
import { record } from '../support/record';
import { virtualWorld } from '../support/virtual-world';
import { DocumentServer } from '../writes/document-server';

/** An app that has read `/a`, and a way to reload it on the same store. */
async function visited(cacheControl = 'max-age=60') {
  const { clock, app } = virtualWorld();
  const server = new DocumentServer({ '/a': 'old' });
  server.headers = { 'cache-control': cacheControl };
  const values = new Map<string, string>();
  const store = {
    get: (key: string) => values.get(key),
    set: (key: string, value: string) => values.set(key, value),
    delete: (key: string) => values.delete(key),
    keys: () => [...values.keys()],
  };
  const open = () =>
    app({
      server: server.handle,
      providers: [provideEtagFetcher(withPersistence(store))],
      interceptors: [etagInterceptor({ urls: ['/'] })],
    });
  const first = await open();
  record(first.client.get('/a'));
  await clock.advance(100);
  const reload = () => (first.destroy(), open());
  const readAfterReload = async (strategy: ReadStrategy) => {
    const read = record((await reload()).client.get('/a', { strategy }));
    await clock.advance(100);
    return read.values.map(({ value, source, stale }) => [value, source, stale]);
  };
  return { clock, server, first, reload, readAfterReload };
}

describe('reads after a reload', () => {
  it('take a fresh entry from the store', async () => {
    const { readAfterReload, server } = await visited();
    expect(await readAfterReload('fresh')).toEqual([['old', 'store', false]]);
    expect(server.requests.length).toBe(1);
  });

  for (const cacheControl of ['max-age=60', 'no-cache']) {
    it(`are fast with an expired entry that had ${cacheControl}`, async () => {
      const { readAfterReload, server, clock } = await visited(cacheControl);
      await clock.advance(61_000);
      server.set('/a', 'new');
      expect(await readAfterReload('fast')).toEqual([['old', 'store', true]]);
      expect(server.requests.length).toBe(2);
    });
  }

  it('are not fast with what preceded a write', async () => {
    const { readAfterReload, first, clock } = await visited();
    first.client.execute({ url: '/a', body: ['new'] });
    await clock.advance(100);
    expect(await readAfterReload('fast')).toEqual([[['new'], 'network', false]]);
  });

  it('find the store under only-if-cached', async () => {
    const { reload, clock, server } = await visited();
    await clock.advance(61_000);
    const call = record((await reload()).http.get('/a', { cache: 'only-if-cached' }));
    await clock.advance(100);
    expect([call.values, server.requests.length]).toEqual([['old'], 1]);
  });
});
