import {
  HttpContext,
  HttpContextToken,
  HttpErrorResponse,
  httpResource,
} from '@angular/common/http';
import { etagCache, etagInterceptor } from 'ngx-etag-fetcher';
import { throwError } from 'rxjs';
import { record, track } from '../support/record';
import { cachedApp } from './cached-app';

describe('etagInterceptor', () => {
  it('caches listed URLs and requests that opt in, and nothing else', async () => {
    const { cost } = await cachedApp();
    const twice = async (url: string, init?: object) =>
      (await cost(url, init)) + (await cost(url, init));
    expect(await twice('/api/a')).toBe(1);
    expect(await twice('/api/a', { context: etagCache(false) })).toBe(2);
    expect(await twice('/other')).toBe(2);
    expect(await twice('/other', { context: etagCache() })).toBe(1);
  });

  it('picks requests by a predicate', async () => {
    const { cost } = await cachedApp({ urls: ({ params }) => params.has('x') });
    expect([await cost(), await cost()]).toEqual([1, 1]);
    const init = { params: { x: 1 } };
    expect([await cost('/other', init), await cost('/other', init)]).toEqual([1, 0]);
  });

  it('delivers a 304 as the stored 200 with updated headers', async () => {
    const { get, server, clock } = await cachedApp();
    server.headers = { 'cache-control': 'max-age=60', 'x-kept': 'old', 'x-changed': 'old' };
    await get();
    await clock.advance(60_000);
    server.headers = { 'cache-control': 'max-age=5', 'x-changed': 'new' };
    const { response } = await get();
    expect(server.requests[1].headers['if-none-match']).toBe('"1"');
    expect([response.status, response.body, response.url]).toEqual([200, { n: 1 }, '/api/a']);
    const names = ['x-kept', 'x-changed', 'cache-control', 'age'];
    expect(names.map((name) => response.headers.get(name))).toEqual([
      'old',
      'new',
      'max-age=5',
      null,
    ]);
  });

  it('counts Age against the lifetime, and tells the age of what it serves', async () => {
    const { get, cost, server, clock } = await cachedApp();
    server.headers['age'] = '50';
    await get();
    await clock.advance(5000);
    expect((await get()).response.headers.get('age')).toBe('55');
    await clock.advance(5000);
    delete server.headers['age'];
    expect(await cost()).toBe(1);
    expect((await get()).response.headers.get('age')).toBe('0');
  });

  const uncached: [Record<string, string>, revalidates: boolean][] = [
    [{}, true],
    [{ 'cache-control': 'no-cache, max-age=60' }, true],
    [{ 'cache-control': 'no-store, max-age=60' }, false],
    [{ 'cache-control': 'max-age=60', vary: '*' }, false],
  ];
  for (const [headers, revalidates] of uncached) {
    it(`asks each time after ${JSON.stringify(headers)}`, async () => {
      const { cost, server, client } = await cachedApp();
      server.headers = headers;
      expect([await cost(), await cost()]).toEqual([1, 1]);
      expect(server.requests[1].headers['if-none-match'] === '"1"').toBe(revalidates);
      record(client.watch('/api/a').data$);
      await cost();
      expect(await cost())
        .withContext('while a watcher holds the entry')
        .toBe(1);
    });
  }

  it("lays a request's options over the interceptor's", async () => {
    const { cost, server, clock } = await cachedApp({ lifetime: 5000 });
    server.headers = {};
    await cost();
    expect(await cost()).toBe(0);
    await clock.advance(5000);
    expect(await cost('/api/a', { context: etagCache({ lifetime: 9000 }) })).toBe(0);
    expect(await cost()).toBe(1);
  });

  it('keeps an entry for each set of request headers and each response type', async () => {
    const { cost } = await cachedApp();
    const variants = [
      { headers: { 'Accept-Language': 'de' } },
      { headers: { 'Accept-Language': 'fr' } },
      { responseType: 'text' },
      { withCredentials: true },
      { credentials: 'omit' },
      {},
    ];
    for (const expected of [1, 0]) {
      for (const init of variants) expect(await cost('/api/a', init)).toBe(expected);
    }
  });

  it('joins equal requests, and gives each caller a body of its own', async () => {
    const { http, get, server, settle } = await cachedApp();
    const [first, second] = [1, 2].map(() => record(http.get<{ n: number }>('/api/a')));
    await settle();
    first.last.n = 99;
    expect([second.last, (await get()).response.body]).toEqual([{ n: 1 }, { n: 1 }]);
    expect(server.requests.length).toBe(1);
  });

  it('serves a caller that joined after the first has left, and aborts when all have', async () => {
    const { http, backend, clock, settle } = await cachedApp();
    const calls = ['a', 'a', 'b'].map((name) => record(http.get(`/api/${name}`)));
    await clock.advance(5);
    calls[0].stop();
    calls[2].stop();
    expect(backend.inFlight).toBe(1);
    await settle();
    expect(calls[1].values).toEqual([{ n: 1 }]);
  });

  it('shares entries with EtagClient, in both directions', async () => {
    const { client, cost, server, settle } = await cachedApp();
    await cost();
    const watched = record(client.watch('/api/a').data$);
    record(client.get('/api/b'));
    await settle();
    expect(await cost('/api/b')).toBe(0);
    server.set('/api/a', { n: 5 });
    await cost('/api/a', { cache: 'reload' });
    expect(watched.values).toEqual([{ n: 1 }, { n: 5 }]);
    expect(server.requests.length).toBe(3);
  });

  it('serves httpResource', async () => {
    const { run, ref, server, settle } = await cachedApp();
    for (let round = 0; round < 2; round++) {
      const resource = run(() => httpResource(() => ({ url: '/other', context: etagCache() })));
      ref.tick();
      await settle();
      expect([resource.value(), resource.statusCode()]).toEqual([3, 200]);
    }
    expect(server.requests.length).toBe(1);
  });

  it("passes the request's own options and context on", async () => {
    const { get, backend } = await cachedApp();
    const token = new HttpContextToken(() => 0);
    const own = { priority: 'low', redirect: 'error', timeout: 50_000 } as const;
    await get('/api/a', { ...own, context: etagCache({}, new HttpContext().set(token, 7)) });
    const [{ request }] = backend.sent;
    expect(request).toEqual(jasmine.objectContaining(own));
    expect(request.context.get(token)).toBe(7);
  });
});

describe('failures behind etagInterceptor', () => {
  it('reach every caller as HttpClient reports them, and are neither cached nor logged', async () => {
    const { http, cost, settle } = await cachedApp();
    const log = spyOn(console, 'error');
    const calls = [1, 2].map(() => record(http.get('/api/missing')));
    await settle();
    for (const { error } of calls) {
      expect(error).toBeInstanceOf(HttpErrorResponse);
      expect([error.status, error.error]).toEqual([404, { error: 'missing' }]);
    }
    expect(await cost('/api/missing')).toBe(1);
    expect(log).not.toHaveBeenCalled();
  });

  it('are not papered over with an expired response', async () => {
    const { get, server, clock } = await cachedApp();
    await get();
    await clock.advance(60_000);
    server.faults.read.push({ connection: 'drop' });
    expect((await get()).error.status).toBe(0);
  });

  it("keep a later interceptor's own error", async () => {
    const thrown = new RangeError('mine');
    const { get } = await cachedApp({
      interceptors: [etagInterceptor({ urls: ['/api'] }), () => throwError(() => thrown)],
    });
    expect((await get()).error).toBe(thrown);
  });

  it('include the time-out, as a response with status 0', async () => {
    const { get, server } = await cachedApp({ timeout: 50 });
    server.faults.read.push({ connection: 'hang' });
    const { error } = await get();
    expect(error).toBeInstanceOf(HttpErrorResponse);
    expect([error.status, error.error.kind]).toEqual([0, 'timeout']);
  });

  it("include a time-out where a caller with its own shares a watcher's request", async () => {
    const { client, http, server, clock, settle } = await cachedApp();
    server.faults.read.push({ connection: 'hang' }, { connection: 'hang' });
    const call = record(http.get('/api/a', { timeout: 5000 }));
    await settle();
    const refresh = track(client.watch('/api/a').refresh());
    await clock.advance(40_000);
    expect([call.error?.status, refresh.error?.kind]).toEqual([0, 'timeout']);
  });

  it('do not include an empty 200', async () => {
    const { get, server } = await cachedApp();
    server.faults.read.push({ body: '', headers: { 'content-length': '0' } });
    const { response } = await get();
    expect([response.status, response.body]).toEqual([200, null]);
  });
});
