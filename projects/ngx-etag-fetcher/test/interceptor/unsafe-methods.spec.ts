import { etagCache } from 'ngx-etag-fetcher';
import { switchMap } from 'rxjs';
import { record } from '../support/record';
import { cachedApp } from './cached-app';

describe('writes through etagInterceptor', () => {
  for (const method of ['POST', 'PUT', 'PATCH', 'DELETE', 'MOVE', 'HEAD', 'OPTIONS']) {
    const isSafe = method === 'HEAD' || method === 'OPTIONS';
    it(`${method} ${isSafe ? 'keeps' : 'invalidates'} its own URL`, async () => {
      const { send, cost } = await cachedApp();
      await cost('/api/a');
      await cost('/api/b');
      expect((await send(method, '/api/a')).asked).toBe(1);
      expect([await cost('/api/a'), await cost('/api/b')]).toEqual([isSafe ? 0 : 1, 0]);
    });
  }

  it('invalidate before the caller hears, though only the read opted in', async () => {
    const { http, get, settle } = await cachedApp();
    const context = etagCache();
    await get('/other', { context });
    const read = record(
      http.put('/other', 4).pipe(switchMap(() => http.get('/other', { context }))),
    );
    await settle();
    expect(read.values).toEqual([4]);
  });

  it('keep the cache when refused, or opted out', async () => {
    const { send, cost, server } = await cachedApp();
    await cost();
    server.faults.write.push({ status: 422 });
    expect((await send('PUT', '/api/a')).error.status).toBe(422);
    await send('PUT', '/api/a', { context: etagCache(false) });
    expect(await cost()).toBe(0);
  });

  it('invalidate when abandoned', async () => {
    const { http, get, clock } = await cachedApp();
    await get();
    record(http.put('/api/a', { n: 2 })).stop();
    await clock.advance(15);
    expect((await get()).response.body).toEqual({ n: 2 });
  });

  it('invalidate what they name, and Location within their origin', async () => {
    const { send, cost, server } = await cachedApp({ urls: () => true });
    const urls = ['/api/a', '/api/b', '/other', 'https://other.test/other'];
    for (const url of urls) await cost(url);
    server.faults.write.push({ headers: { location: 'a', 'content-location': urls[3] } });
    await send('POST', '/api/new', { context: etagCache({ invalidates: '/api/b' }) });
    const costs = [];
    for (const url of urls) costs.push(await cost(url));
    expect(costs).toEqual([1, 1, 0, 0]);
  });

  it('do not include a POST with a key, which is a read', async () => {
    const { send, server, client } = await cachedApp();
    const search = () =>
      send('POST', '/api/search', { body: { q: 1 }, context: etagCache({ key: 'q1' }) });
    expect([(await search()).asked, (await search()).asked]).toEqual([1, 0]);
    expect(server.requests[0].body).toBe('{"q":1}');
    client.invalidate({ key: 'q1' });
    expect((await search()).asked).toBe(1);
  });
});
