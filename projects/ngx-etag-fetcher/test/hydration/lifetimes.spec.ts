import { type TransferStateOptions, etagResource } from 'ngx-etag-fetcher';
import { afterSpec } from '../support/after-spec';
import { record } from '../support/record';
import { API } from '../support/virtual-world';
import { type Visit, renderWorld } from './render';

const URL = `${API}/a`;

/** Renders one resource, half a second before the page leaves. */
async function rendered(cacheControl = 'max-age=60', options?: TransferStateOptions) {
  const world = renderWorld(options);
  world.sim.defineRoute({ path: '/a', body: 0, headers: { 'cache-control': cacheControl } });
  const server = await world.server();
  record(server.client.watch(URL).data$);
  return { ...world, json: await server.finish() };
}

describe('a transferred value', () => {
  it('is there synchronously, for fetchers, reads and resources', async () => {
    const { browser, json, clock } = await rendered();
    const { client, run, backend } = await browser(json);
    expect(run(() => etagResource(() => URL)).value()).toBe(0);
    expect(record(client.watch(URL).data$).values).toEqual([0]);
    expect(record(client.get(URL)).last).toEqual({
      value: 0,
      source: 'transfer',
      stale: false,
      etag: jasmine.any(String),
    });
    await clock.advance(1000);
    expect(backend.sent).toEqual([]);
  });

  const visits: [string, Visit, wait: number, left: number, TransferStateOptions?][] = [
    ['on a prompt visit', {}, 0, 59.5],
    ['with a clock that is hours fast', { skew: 3 * 3_600_000 }, 0, 59.5],
    ['with a clock that is hours slow', { skew: -3 * 3_600_000 }, 0, 59.5],
    ['after slow scripts', { startDelay: 20_000 }, 20, 39.5],
    ["from the browser's cache", { fromCache: true }, 45, 14.5],
    ['from a CDN', {}, 45, 14.5, { cachedPage: true }],
    ['from a CDN, a day later', {}, 86_400, 0, { cachedPage: true }],
  ];
  for (const [name, visit, wait, left, options] of visits) {
    it(`is revalidated when its lifetime ends, ${name}`, async () => {
      const { browser, json, clock } = await rendered(undefined, options);
      await clock.advance(wait * 1000);
      const { client, backend } = await browser(json, visit);
      const start = clock.now;
      const data = record(client.watch(URL).data$);
      await clock.advance(left * 1000 + 1100);
      expect(backend.sent.map(({ status }) => status)).toEqual([304]);
      expect(backend.sent[0].time - start).toBeGreaterThanOrEqual(left * 1000);
      expect(data.values).toEqual([0]);
    });
  }

  it('is shown as stale on a page that was prerendered long ago', async () => {
    const { browser, json, clock } = await rendered();
    const root = document.body.appendChild(document.createElement('div'));
    root.setAttribute('ng-server-context', 'ssg');
    afterSpec(() => root.remove());
    await clock.advance(86_400_000);
    const { client } = await browser(json);
    expect(record(client.get(URL, { strategy: 'fast' })).last.stale).toBeTrue();
  });

  it('with no lifetime is not asked for until the app is stable', async () => {
    const { browser, json, clock } = await rendered('no-cache');
    const { client, backend, endHydration } = await browser(json);
    record(client.watch(URL).data$);
    record(client.get(URL));
    await clock.advance(1000);
    await endHydration();
    await clock.advance(1000);
    expect(backend.sent).toEqual([]);
    record(client.get(URL));
    await clock.advance(100);
    expect(backend.sent.map(({ status }) => status)).toEqual([304]);
  });

  it('nor for longer than 10 s, in an app that never is', async () => {
    const { browser, json, clock } = await rendered('no-cache');
    const { client } = await browser(json);
    await clock.advance(9900);
    expect(record(client.get(URL)).isComplete).toBeTrue();
    await clock.advance(200);
    expect(record(client.get(URL)).isComplete).toBeFalse();
  });

  it('waits for a view that hydrates later', async () => {
    const { browser, json, clock } = await rendered();
    const { client, endHydration } = await browser(json);
    await endHydration();
    await clock.advance(30_000);
    expect(client.watch(URL).getRefreshIntervalInMilliseconds()).toBe(29_520);
  });

  for (const method of ['invalidate', 'evict'] as const) {
    for (const wasUsed of [true, false]) {
      it(`does not outlive ${method}, ${wasUsed ? 'after' : 'before'} its first use`, async () => {
        const { browser, json, clock, sim } = await rendered();
        const { client } = await browser(json);
        if (wasUsed) record(client.get(URL));
        sim.setBody('/a', 1);
        client[method](URL);
        const read = record(client.get(URL));
        await clock.advance(100);
        expect(read.values.map(({ value }) => value)).toEqual([1]);
      });
    }
  }

  it('serves an entry that memory does not keep, until a newer answer has come', async () => {
    const world = renderWorld();
    world.sim.defineRoute({ path: '/a', body: 0 });
    const server = await world.server();
    record(server.client.get(URL, { memory: false }));
    const { client } = await world.browser(await server.finish());
    world.sim.setBody('/a', 1);
    const values = [];
    for (const strategy of ['fresh', 'fresh', 'web', 'fresh'] as const) {
      const read = record(client.get(URL, { memory: false, strategy }));
      await world.clock.advance(100);
      values.push(read.last.value);
    }
    expect(values).toEqual([0, 0, 1, 1]);
  });
});
