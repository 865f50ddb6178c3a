import { HttpHeaders } from '@angular/common/http';
import { AuthProvider, type ReadStrategy, provideEtagFetcher } from 'ngx-etag-fetcher';
import { record } from '../support/record';
import { UserAuth } from '../support/test-auth';
import type { AppOptions } from '../support/virtual-world';
import { documentApp } from '../writes/document-server';

/** An app that has read `/a` once. `get` waits for the read and sums up each result. */
async function primed(options?: AppOptions) {
  const app = await documentApp({ '/a': 'old' }, options);
  const start = (strategy?: ReadStrategy) => record(app.client.get('/a', { strategy }));
  const get = async (strategy?: ReadStrategy) => {
    const read = start(strategy);
    await app.settle();
    expect(read.isComplete).toBeTrue();
    return read.values.map(
      ({ value, source, stale }) => `${value} ${source}${stale ? ' stale' : ''}`,
    );
  };
  expect(await get('fresh')).toEqual(['old network']);
  return { ...app, start, get };
}

describe('read strategies', () => {
  const cases: [ReadStrategy, cache: string, results: string[], requests: number][] = [
    ['fresh', 'fresh', ['old memory'], 0],
    ['fresh', 'expired', ['old network'], 1],
    ['fresh', 'expired and changed', ['new network'], 1],
    ['fresh', 'invalidated and changed', ['new network'], 1],
    ['fresh', 'evicted', ['old network'], 1],
    ['fast', 'fresh', ['old memory'], 0],
    ['fast', 'expired and changed', ['old memory stale'], 1],
    ['fast', 'invalidated and changed', ['new network'], 1],
    ['fast', 'invalidated', ['old network'], 1],
    ['fast', 'evicted', ['old network'], 1],
    ['fast-and-fresh', 'fresh', ['old memory'], 0],
    ['fast-and-fresh', 'expired', ['old memory stale'], 1],
    ['fast-and-fresh', 'expired and changed', ['old memory stale', 'new network'], 1],
    ['fast-and-fresh', 'invalidated and changed', ['old memory stale', 'new network'], 1],
    ['fast-and-fresh', 'evicted', ['old network'], 1],
    ['web', 'fresh', ['old network'], 1],
    ['web', 'fresh and changed', ['new network'], 1],
  ];
  for (const [strategy, cache, results, requests] of cases) {
    it(`${strategy} on an entry that is ${cache} gives ${results.join(', then ')}`, async () => {
      const { client, clock, server, get } = await primed();
      if (cache.includes('expired')) await clock.advance(60_000);
      if (cache.includes('changed')) server.set('/a', 'new');
      if (cache.includes('invalidated')) client.invalidate('/a');
      if (cache.includes('evicted')) client.evict('/a');
      expect(await get(strategy)).toEqual(results);
      // Whatever was asked for has filled the cache.
      expect(await get('fresh')).toEqual([`${cache.includes('changed') ? 'new' : 'old'} memory`]);
      expect(server.requests.length).toBe(1 + requests);
    });
  }

  it('answers from memory synchronously, with the ETag', async () => {
    const { start } = await primed();
    expect(start().values).toEqual([{ value: 'old', source: 'memory', stale: false, etag: '"1"' }]);
  });

  it('takes the default strategy from the app, and refuses an unknown one', async () => {
    const { get, start } = await primed({ providers: [provideEtagFetcher({ strategy: 'web' })] });
    expect(await get()).toEqual(['old network']);
    expect(() => start('quick' as never)).toThrowError(/Unknown strategy "quick"/);
  });

  it('names the source truly where the identity takes a lookup', async () => {
    class SlowAuth extends AuthProvider {
      override resolveAuthHeaders = async () => new HttpHeaders({ Authorization: 'Bearer a' });
    }
    const providers = [{ provide: AuthProvider, useValue: new SlowAuth() }];
    const { get, server, clock } = await primed({ providers });
    expect(await get('fresh')).toEqual(['old memory']);
    await clock.advance(60_000);
    server.set('/a', 'new');
    expect(await get('fast-and-fresh')).toEqual(['old memory stale', 'new network']);
    expect(server.requests.length).toBe(2);
  });

  it("never answers with the last user's entry", async () => {
    const auth = new UserAuth('ann');
    const { start, server, settle } = await primed({
      providers: [{ provide: AuthProvider, useValue: auth }],
    });
    const begun = start('web');
    auth.signIn('bob');
    server.set('/a', 'bob');
    const later = start('fast');
    await settle();
    expect([...begun.values, ...later.values].map(({ value }) => value)).toEqual(['bob', 'bob']);
  });

  describe('when the server fails', () => {
    async function failing(strategy: ReadStrategy) {
      const app = await primed();
      await app.clock.advance(60_000);
      app.server.faults.read.push({ status: 503 });
      const log = spyOn(console, 'error');
      const read = app.start(strategy);
      await app.clock.advance(600_000);
      expect(app.server.requests.length).withContext('not retried').toBe(2);
      return { values: read.values.length, status: read.error?.status, logs: log.calls.count() };
    }

    it('fresh fails', async () =>
      expect(await failing('fresh')).toEqual({ values: 0, status: 503, logs: 0 }));
    it('fast-and-fresh fails after the cached value', async () =>
      expect(await failing('fast-and-fresh')).toEqual({ values: 1, status: 503, logs: 0 }));
    it('fast logs what went wrong behind it', async () =>
      expect(await failing('fast')).toEqual({ values: 1, status: undefined, logs: 1 }));

    it('the fast strategies still show the entry during a Retry-After', async () => {
      const { start, server, settle, clock } = await primed();
      await clock.advance(60_000);
      server.faults.read.push({ status: 429, headers: { 'retry-after': '30' } });
      start('fresh');
      await settle();
      spyOn(console, 'error');
      const outcomes = [start('fast'), start('fast-and-fresh')].map(({ last, error }) => [
        last?.value,
        last?.stale,
        error?.status,
      ]);
      expect(outcomes).toEqual([
        ['old', true, undefined],
        ['old', true, 429],
      ]);
      expect(server.requests.length).toBe(2);
    });

    it('reads fail without a request until Retry-After has passed', async () => {
      const { start, get, server, settle, clock } = await primed();
      server.faults.read.push({ status: 429, headers: { 'retry-after': '30' } });
      start('web');
      await settle();
      expect(start('web').error.status).toBe(429);
      await clock.advance(30_000);
      expect(await get('web')).toEqual(['old network']);
      expect(server.requests.length).toBe(3);
    });
  });
});

describe('reads in flight', () => {
  it('are joined, whatever their strategies and the order of their parameters', async () => {
    const { client, server, settle } = await documentApp({ '/a': 0 });
    const reads = (['fresh', 'web', 'fast', 'fast-and-fresh'] as const).map((strategy, at) =>
      record(
        client.get(at % 2 ? '/a?x=1&y=2' : { url: '/a', params: { y: 2, x: 1 } }, { strategy }),
      ),
    );
    const watched = record(client.watch('/a?x=1&y=2').data$);
    await settle();
    expect(server.requests.length).toBe(1);
    for (const { values } of reads) {
      expect(values).toEqual([{ value: 0, source: 'network', stale: false, etag: '"1"' }]);
    }
    expect(watched.values).toEqual([0]);
  });

  it('are aborted only when the last caller leaves', async () => {
    const { client, backend, clock } = await documentApp({ '/a': 0 });
    const [first, second] = [
      record(client.get('/a')),
      record(client.get('/a', { strategy: 'fast' })),
    ];
    await clock.advance(5);
    first.stop();
    expect(backend.inFlight).toBe(1);
    second.stop();
    expect(backend.inFlight).toBe(0);
  });

  it('begin at subscription, and leave no timer behind', async () => {
    const { client, server, page, clock } = await documentApp({ '/a': 0 });
    const read$ = client.get('/a');
    await clock.advance(1000);
    expect(server.log).toEqual([]);
    record(read$);
    await clock.advance(600_000);
    expect([server.requests.length, page.timers]).toEqual([1, 0]);
  });
});
