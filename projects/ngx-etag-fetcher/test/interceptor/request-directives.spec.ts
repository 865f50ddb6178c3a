import { cachedApp } from './cached-app';

const asking = (directives: string) => ({ headers: { 'Cache-Control': directives } });

describe('request directives, on a response with max-age=60', () => {
  const cases: [init: object, age: number, outcome: 'cache' | 'server' | 504][] = [
    [asking('no-cache'), 1, 'server'],
    [asking('max-age=0'), 0, 'server'],
    [{ headers: { Pragma: 'no-cache' } }, 1, 'server'],
    [{ headers: { Pragma: 'no-cache', 'Cache-Control': 'max-age=30' } }, 1, 'cache'],
    [{ cache: 'no-cache' }, 1, 'server'],
    [{ cache: 'reload' }, 1, 'server'],
    [asking('max-age=30'), 29, 'cache'],
    [asking('max-age=30'), 31, 'server'],
    [asking('max-age=90'), 61, 'server'],
    [asking('min-fresh=20'), 39, 'cache'],
    [asking('min-fresh=20'), 41, 'server'],
    [asking('max-stale=10'), 69, 'cache'],
    [asking('max-stale=10'), 71, 'server'],
    [asking('max-stale'), 9999, 'cache'],
    [asking('max-stale, max-age=100'), 101, 'server'],
    [asking('max-stale=soon'), 61, 'server'],
    [{ cache: 'force-cache' }, 9999, 'cache'],
    [asking('only-if-cached'), 59, 'cache'],
    [asking('only-if-cached'), 61, 504],
    [asking('Only-If-Cached, max-stale'), 61, 'cache'],
    [{ cache: 'only-if-cached' }, 61, 'cache'],
    [asking('unknown'), 1, 'cache'],
  ];
  for (const [init, age, outcome] of cases) {
    it(`${JSON.stringify(init)} at ${age} s: ${outcome}`, async () => {
      const { get, server, clock } = await cachedApp();
      await get();
      await clock.advance(age * 1000);
      server.set('/api/a', { n: 2 });
      const { response, error, asked } = await get('/api/a', init);
      expect(error?.status ?? (response.body.n === 1 ? 'cache' : 'server')).toBe(outcome);
      expect(asked).toBe(outcome === 'server' ? 1 : 0);
    });
  }

  it('on an empty cache, max-stale asks once and only-if-cached never', async () => {
    const { get } = await cachedApp();
    const refused = await get('/api/a', asking('only-if-cached'));
    expect([refused.error.status, refused.asked]).toEqual([504, 0]);
    const loaded = await get('/api/a', asking('max-stale'));
    expect([loaded.response.body, loaded.asked]).toEqual([{ n: 1 }, 1]);
  });

  it('max-stale yields to must-revalidate, and to an invalidation', async () => {
    const { cost, server, clock, client } = await cachedApp();
    await cost('/api/b');
    server.headers = { 'cache-control': 'max-age=60, must-revalidate' };
    await cost('/api/a');
    await clock.advance(61_000);
    client.invalidate('/api/b');
    for (const url of ['/api/a', '/api/b']) expect(await cost(url, asking('max-stale'))).toBe(1);
  });

  it('take an expired entry during a Retry-After, if they allow one', async () => {
    const { get, server, clock } = await cachedApp();
    const log = spyOn(console, 'error');
    await get();
    await clock.advance(70_000);
    server.faults.read.push({ status: 429, headers: { 'retry-after': '30' } });
    await get();
    expect((await get('/api/a', { cache: 'force-cache' })).response?.body).toEqual({ n: 1 });
    const refused = await get('/api/a', asking('max-stale=1'));
    expect([refused.error.status, refused.asked, log.calls.count()]).toEqual([429, 0, 0]);
  });

  it('go on to the server, with the validator of the one entry', async () => {
    const { get, server } = await cachedApp();
    await get();
    await get('/api/a', asking('no-cache'));
    expect(server.requests[1].headers).toEqual({
      'cache-control': 'no-cache',
      'if-none-match': '"1"',
    });
  });

  it("do not go on where they would let the browser's cache answer with anything", async () => {
    const { get, backend } = await cachedApp();
    await get('/api/a', { ...asking('max-stale'), cache: 'force-cache' });
    const [{ request }] = backend.sent;
    expect([request.headers.keys(), request.cache]).toEqual([[], 'default']);
  });

  const bypasses = [
    asking('no-store'),
    { cache: 'no-store' },
    { headers: { Range: 'bytes=0-1' } },
    { headers: { 'If-Modified-Since': 'Tue, 01 Jan 2030 00:00:00 GMT' } },
    { reportProgress: true },
    { integrity: 'sha256-x' },
  ];
  for (const init of bypasses) {
    it(`${JSON.stringify(init)} neither reads nor fills the cache`, async () => {
      const { cost } = await cachedApp();
      expect([await cost('/api/a', init), await cost(), await cost('/api/a', init)]).toEqual([
        1, 1, 1,
      ]);
    });
  }

  it("leaves the 304 to a caller's own If-None-Match", async () => {
    const { get } = await cachedApp();
    await get();
    expect((await get('/api/a', { headers: { 'If-None-Match': '"1"' } })).error.status).toBe(304);
  });
});
