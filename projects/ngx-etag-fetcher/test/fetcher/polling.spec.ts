import { AuthProvider, FetcherWithEtag, provideEtagFetcher } from 'ngx-etag-fetcher';
import { record, track } from '../support/record';
import { expectBetween, httpDate, scriptedApp } from '../support/scripted-server';
import { API, virtualApp } from '../support/virtual-world';

const DAY = 86_400_000;

describe('polling', () => {
  it('asks 0.1 to 1 s after each Expires, and emits only changes', async () => {
    const { client, clock, sim } = await virtualApp({ frozen: true });
    const data = record(client.watch(`${API}/status`).data$);
    await clock.advance(95_000);
    const log = sim.requests();
    expect(log.map(({ status }) => status)).toEqual([200, 304, 304, 304]);
    log.slice(1).forEach(({ time }, at) => expectBetween(time - log[at]!.expires!, 100, 1000));
    expect(data.values.length).toBe(1);
    sim.change('/status', { atNextWindow: true });
    await clock.advance(60_000);
    expect(data.values.length).toBe(2);
  });

  it('spreads the polls of fetchers that expire together', async () => {
    const { client, clock, sent } = await scriptedApp();
    for (let n = 0; n < 20; n++) record(client.watch(`/${n}`).data$);
    await clock.advance(12_000);
    expect(new Set(sent.slice(20).map(({ time }) => time)).size).toBeGreaterThan(15);
  });

  it('sends nothing without a subscriber to the value', async () => {
    const { client, clock, sent } = await scriptedApp();
    const fetcher = client.watch('/a');
    record(fetcher.loading$);
    record(fetcher.error$);
    await clock.advance(60_000);
    expect(sent).toEqual([]);
  });

  it('stops at the last unsubscribe, and aborts the request', async () => {
    const { client, clock, backend, page } = await scriptedApp();
    const fetcher = client.watch('/a');
    const loading = record(fetcher.loading$);
    const [first, second] = [record(fetcher.data$), record(fetcher.value$)];
    await clock.advance(1);
    first.stop();
    expect(backend.inFlight).toBe(1);
    second.stop();
    expect([backend.inFlight, page.timers, loading.last]).toEqual([0, 0, false]);
    await clock.advance(60_000);
    expect(backend.sent.length).toBe(1);
  });

  it('does not abort what fetch() is waiting for', async () => {
    const { client, clock, page } = await scriptedApp();
    const fetcher = client.watch('/a');
    const data = record(fetcher.data$);
    const fetched = track(fetcher.fetch());
    await clock.advance(1);
    data.stop();
    await clock.advance(100);
    expect([fetched.value, page.timers]).toEqual([1, 0]);
  });

  it('resumes from the cache, without a request, while it is fresh', async () => {
    const { client, clock, sent } = await scriptedApp();
    const first = record(client.watch('/a').data$);
    await clock.advance(5000);
    first.stop();
    expect(record(client.watch('/a').data$).values).toEqual([1]);
    await clock.advance(5000);
    expect(sent.length).toBe(1);
    await clock.advance(1000);
    expect(sent.length).toBe(2);
  });

  it('lets max-age outrank Expires, and takes Age off', async () => {
    const { client, clock, gaps, state } = await scriptedApp();
    state.headers = {
      'cache-control': 'max-age=60',
      age: '40',
      expires: httpDate(clock.now + DAY),
    };
    record(client.watch('/a').data$);
    await clock.advance(22_000);
    expectBetween(gaps()[0], 20_100, 21_000);
  });

  it('polls at refreshInterval only where that is sooner', async () => {
    for (const [refreshInterval, low, high] of [
      [3000, 3000, 3100],
      [60_000, 10_100, 11_000],
    ] as const) {
      const { client, clock, gaps } = await scriptedApp();
      record(client.watch('/a', { refreshInterval }).data$);
      await clock.advance(12_000);
      expectBetween(gaps()[0], low, high);
    }
  });

  const WITHOUT_LIFETIME: Record<string, string>[] = [
    { 'cache-control': 'no-cache' },
    { 'cache-control': 'max-age=0' },
    { expires: '0' },
    {},
  ];
  for (const headers of WITHOUT_LIFETIME) {
    it(`does not poll on ${JSON.stringify(headers)}, where fetch() asks as documented`, async () => {
      for (const refreshes of [false, true]) {
        const { http, clock, sent } = await scriptedApp(headers);
        const fetcher = new FetcherWithEtag(
          http,
          new AuthProvider(),
          '/a',
          String,
          undefined,
          undefined,
          refreshes,
        );
        record(fetcher.data$);
        await clock.advance(DAY);
        expect(sent.length).toBe(1);
        expect(fetcher.getRefreshIntervalInMilliseconds()).toBeUndefined();
        const fetched = track(fetcher.fetch());
        await clock.advance(100);
        expect(fetched.value).toBe('1');
        expect(sent.length).toBe(refreshes || Object.keys(headers).length ? 2 : 1);
      }
    });
  }

  it('retries an answer that arrives expired after 1 s, doubling to 60 s', async () => {
    for (const expiredBySeconds of [5, 3 * 3600]) {
      const { client, clock, sim } = await virtualApp({ expiredBySeconds });
      const data = record(client.watch(`${API}/status`).data$);
      await clock.advance(300_000);
      const times = sim.requests().map(({ time }) => time);
      [1, 2, 4, 8, 16, 32, 48, 48].forEach((seconds, at) =>
        expectBetween(times[at + 1]! - times[at]!, seconds * 1000, seconds * 1250 + 50),
      );
      expect(data.values.length).toBe(1);
    }
  });

  it('waits out a lifetime that overflows setTimeout', async () => {
    const { client, clock, sent } = await scriptedApp({
      'cache-control': `max-age=${356 * 86_400}`,
    });
    record(client.watch('/a').data$);
    await clock.advance(100);
    clock.sleep(355 * DAY);
    await clock.advance(60_000);
    expect(sent.length).toBe(1);
    clock.sleep(DAY);
    await clock.advance(6000);
    expect(sent.length).toBe(2);
  });

  it('pauses while the page is inactive, and catches up once', async () => {
    const { client, clock, page, sent } = await scriptedApp();
    const state = record(client.watch('/a').state$);
    await clock.advance(100);
    page.setActive(false);
    await clock.advance(600_000);
    expect([sent.length, page.timers, state.last.stale]).toEqual([1, 0, true]);
    page.setActive(true);
    await clock.advance(5000);
    expect([sent.length, page.listeners.size, state.last.stale]).toEqual([2, 0, false]);
  });

  it('keeps going in the background if asked to', async () => {
    const providers = [provideEtagFetcher({ pollInBackground: true })];
    const { client, clock, page, sent } = await scriptedApp(undefined, { providers });
    page.setActive(false);
    record(client.watch('/a').data$);
    await clock.advance(35_000);
    expect(sent.length).toBe(4);
  });

  it('catches up once after sleep', async () => {
    const { client, clock, sent } = await scriptedApp();
    record(client.watch('/a').data$);
    await clock.advance(100);
    clock.sleep(DAY);
    await clock.advance(9000);
    expect(sent.length).toBe(2);
  });

  it('runs all fetchers on one timer, and none after the app is destroyed', async () => {
    const { client, clock, page, destroy } = await scriptedApp();
    for (let n = 0; n < 100; n++) record(client.watch(`/${n}`).data$);
    await clock.advance(1000);
    expect(page.timers).toBe(1);
    destroy();
    expect(page.timers).toBe(0);
  });

  it('tells the time to the next poll', async () => {
    const { client, clock, sent } = await scriptedApp();
    const fetcher = client.watch('/a');
    expect(fetcher.getRefreshIntervalInMilliseconds()).toBe(0);
    const state = record(fetcher.state$);
    await clock.advance(4020);
    expect(fetcher.getRefreshIntervalInMilliseconds()).toBe(6000);
    const planned = state.last.nextPollAt!;
    await clock.advance(7000);
    expect(sent[1]!.time).toBe(Math.ceil(planned));
  });

  it('refuses an option that is not a usable number', async () => {
    const { client } = await scriptedApp();
    expect(() => client.watch('/a', { refreshInterval: NaN })).toThrowError(/refreshInterval/);
    expect(() => provideEtagFetcher({ timeout: -1 })).toThrowError(/timeout/);
  });
});
