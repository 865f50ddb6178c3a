import { HttpResponse } from '@angular/common/http';
import { ApplicationRef } from '@angular/core';
import { provideEtagFetcher } from 'ngx-etag-fetcher';
import { esiInterceptor } from 'ngx-etag-fetcher/esi';
import {
  getCharactersCharacterIdWallet,
  getMarketsPrices,
  getMarketsRegionIdOrders,
  getStatus,
  getWarsWarId,
} from 'ngx-etag-fetcher/esi/schema';
import { of, retry } from 'rxjs';
import { record, track } from '../../test/support/record';
import { HeaderAuth } from '../../test/support/test-auth';
import { API } from '../../test/support/virtual-world';
import { MINUTE, esiApp, times } from './esi-app';

const WINDOW = 15 * MINUTE;

/** An app whose `/wars/{id}` has a small bucket, which it has already heard of. */
async function withSmallBucket(tokens = 100) {
  const app = await esiApp({ bucketTokens: tokens });
  app.sim.defineRoute({ path: '/wars/*', body: {}, windowSeconds: 10 });
  app.sim.configure({ bucketGroup: 'killmail' }, '/wars/*');
  const get = (war_id: number) => record(app.esi.get(getWarsWarId, { path: { war_id } }));
  const watch = (war_id: number) => app.esi.watch(getWarsWarId, { path: { war_id } });
  return { ...app, get, watch };
}

describe('ESI buckets', () => {
  it('charges 2 for a 2xx, 1 for a 3xx, 5 for a 4xx and nothing for a 5xx', async () => {
    const { esi, sim, clock, budget } = await esiApp({ frozen: true });
    const status = esi.watch(getStatus);
    const left: number[] = [];
    // The faults have no rate headers, so their costs are the limiter's own.
    for (const fault of [0, 0, 403, 503]) {
      if (fault) sim.addFault({ status: fault, count: 1 });
      track(status.refresh());
      await clock.advance(31_000);
      left.push(budget('status').remaining);
    }
    expect(left).toEqual([598, 597, 592, 592]);
  });

  it('sends a burst up to the limit, and the rest as tokens return', async () => {
    const { get, clock, statuses } = await withSmallBucket();
    const calls = times(70, get);
    await clock.advance(WINDOW - 1000);
    expect(statuses()).toEqual(times(50, () => 200));
    await clock.advance(MINUTE);
    expect(statuses()).toEqual(times(70, () => 200));
    expect(calls.every(({ isComplete }) => isComplete)).toBeTrue();
  });

  it('counts each request in flight as if it would fail', async () => {
    const { get, clock, sim, statuses } = await withSmallBucket();
    get(0);
    await clock.advance(100);
    sim.defineRoute({ path: '/wars/*', status: 404, body: {} });
    times(60, (index) => get(index + 1));
    await clock.advance(10 * MINUTE);
    expect(statuses()).toEqual([200, ...times(20, () => 404)]);
  });

  it('keeps within the smallest bucket, and uses most of it', async () => {
    const { watch, clock, statuses } = await withSmallBucket(15);
    record(watch(1).data$);
    await clock.advance(4 * WINDOW);
    expect(statuses()).not.toContain(429);
    expect(statuses().length).toBeGreaterThan(0.7 * 4 * 15);
  });

  it('spreads polls over the window, with no long silence', async () => {
    const { watch, clock, sim } = await withSmallBucket();
    times(5, (id) => record(watch(id).data$));
    await clock.advance(2 * WINDOW);
    const sent = sim.requests().map(({ time }) => time);
    const gaps = sent.slice(1).map((time, index) => time - sent[index]);
    expect(Math.max(...gaps)).toBeLessThan(MINUTE);
  });

  it("lets a user's request go ahead of the polls that wait", async () => {
    const { watch, get, clock, budget } = await withSmallBucket();
    times(20, (id) => record(watch(id).data$));
    await clock.advance(14 * MINUTE);
    expect(budget('killmail').waiting).toBeGreaterThan(15);
    const call = get(99);
    await clock.advance(50);
    expect(call.isComplete).toBeTrue();
  });

  it('lets a refresh overtake as well, when its own poll is waiting', async () => {
    const { watch, clock } = await withSmallBucket();
    const fetchers = times(20, watch);
    fetchers.forEach(({ data$ }) => record(data$));
    await clock.advance(10 * MINUTE);
    const refreshes = fetchers.slice(0, 3).map((fetcher) => track(fetcher.refresh()));
    await clock.advance(200);
    expect(refreshes.map(({ isSettled }) => isSettled)).toEqual([true, true, true]);
  });

  it("gives a poll its turn even while users' requests never end", async () => {
    const { watch, get, clock, sim } = await withSmallBucket(20);
    record(watch(0).data$);
    await clock.advance(100);
    times(100, (index) => get(index + 1));
    await clock.advance(3 * WINDOW);
    expect(sim.requests('/wars/0').length).toBeGreaterThan(1);
    expect(sim.requests().length).toBeLessThan(100);
  });

  it('never holds up one bucket for another', async () => {
    const { esi, get, clock, budget } = await withSmallBucket(20);
    times(30, get);
    await clock.advance(1000);
    const others = [record(esi.get(getStatus)), record(esi.get(getMarketsPrices))];
    await clock.advance(50);
    expect(budget('killmail').waiting).toBe(20);
    expect(others.map(({ isComplete }) => isComplete)).toEqual([true, true]);
  });

  it('keeps a bucket for each character, across a change of token', async () => {
    const { http, clock, budget, sim } = await esiApp();
    sim.defineRoute({ path: '/fleets/*', body: {} });
    sim.configure({ bucketGroup: 'fleet' });
    for (const [jti, id] of [1, 1, 2].entries()) {
      const claims = btoa(JSON.stringify({ sub: `CHARACTER:EVE:${id}`, jti }));
      record(http.get(`${API}/fleets/7`, { headers: { Authorization: `Bearer a.${claims}.c` } }));
      await clock.advance(100);
    }
    expect([budget('fleet 1').remaining, budget('fleet 2').remaining]).toEqual([146, 148]);
  });

  it('stays stable while polls wait', async () => {
    const { watch, clock, budget, injector } = await withSmallBucket();
    times(20, (id) => record(watch(id).data$));
    await clock.advance(5 * MINUTE);
    const stable = track(injector.get(ApplicationRef).whenStable());
    await clock.advance(100);
    expect(budget('killmail').waiting).toBeGreaterThan(15);
    expect(stable.isSettled).toBeTrue();
  });

  it('starts the time-out, and takes the token, only at dispatch', async () => {
    const auth = Object.assign(new HeaderAuth('old'), { identity$: of('1') });
    const providers = [provideEtagFetcher({ authOrigins: [API] })];
    const { esi, clock, sim } = await esiApp({ bucketTokens: 2 }, { providers });
    const wallet = esi.watch(
      getCharactersCharacterIdWallet,
      { path: { character_id: 1 } },
      { auth },
    );
    const errors = record(wallet.error$);
    record(wallet.data$);
    await clock.advance(10 * MINUTE);
    auth.token = 'new';
    await clock.advance(10 * MINUTE);
    const tokens = sim.requests().map(({ headers }) => headers['authorization']);
    expect(tokens).toEqual(['Bearer old', 'Bearer new']);
    expect(errors.values.filter(Boolean)).toEqual([]);
  });

  it('sends nothing for a waiting request that was given up', async () => {
    const { get, getMany, clock, statuses, budget } = await withSmallBucket(4);
    times(2, get);
    await clock.advance(100);
    const calls = [get(3), ...getMany(1, () => '/wars/4')];
    await clock.advance(100);
    expect(budget('killmail').waiting).toBe(2);
    calls.forEach(({ stop }) => stop());
    await clock.advance(2 * WINDOW);
    expect(statuses().length).toBe(2);
    expect(budget('killmail')).toEqual(jasmine.objectContaining({ waiting: 0, inFlight: 0 }));
  });

  it('finishes one list before it spends on the next', async () => {
    const { esi, clock } = await esiApp({ bucketTokens: 30, orderPages: 10, pageSize: 1 });
    const lists = [];
    for (const region_id of [1, 2]) {
      const query = { order_type: 'all' } as const;
      lists.push(record(esi.get(getMarketsRegionIdOrders, { path: { region_id }, query })));
      await clock.advance(1);
    }
    await clock.advance(MINUTE);
    expect(lists.map(({ isComplete }) => isComplete)).toEqual([true, false]);
  });

  describe('for plain HttpClient calls', () => {
    it('learns the group from the first answer, in minutes or hours', async () => {
      const { getMany, clock, statuses, budget } = await esiApp({
        bucketTokens: 10,
        bucketSeconds: 3600,
      });
      getMany(8, (id) => `/v1/markets/${id}/orders/?order_type=all&type_id=34`);
      await clock.advance(59 * MINUTE);
      expect(statuses()).toEqual(times(5, () => 200));
      expect(budget('market-order')).toEqual(
        jasmine.objectContaining({ limit: 10, window: 60 * MINUTE, remaining: 0, waiting: 3 }),
      );
      await clock.advance(2 * MINUTE);
      expect(statuses()).toEqual(times(8, () => 200));
    });

    it("draws on the same bucket as the client's calls", async () => {
      const { getMany, get, clock, statuses } = await withSmallBucket(20);
      getMany(8, (id) => `/wars/${id}`);
      times(8, (id) => get(id + 100));
      await clock.advance(MINUTE);
      expect(statuses()).toEqual(times(10, () => 200));
    });

    it('releases thousands that a later interceptor answers at once', async () => {
      const cache = (request, next) =>
        request.url.endsWith('/0') ? next(request) : of(new HttpResponse({ body: 1 }));
      const { getMany, clock } = await esiApp({}, { interceptors: [esiInterceptor, cache] });
      const calls = getMany(2000, (id) => `/universe/types/${id}`);
      await clock.advance(100);
      expect(calls.filter(({ isComplete }) => isComplete).length).toBe(1999);
    });

    it('leaves other origins alone', async () => {
      const { http, clock, backend, sim } = await esiApp();
      sim.addFault({ status: 420, count: 1 });
      record(http.get(`${API}/status`));
      await clock.advance(100);
      const call = record(http.get(`${API}.other.test/status`));
      await clock.advance(100);
      expect(call.isComplete).toBeTrue();
      expect(backend.sent[1].request.headers.keys()).toEqual([]);
    });
  });

  it("counts each try of an earlier interceptor's retry", async () => {
    const retrying = (request, next) => next(request).pipe(retry(2));
    const { esi, sim, clock, budget } = await esiApp(
      {},
      { interceptors: [retrying, esiInterceptor] },
    );
    sim.addFault({ status: 400, count: 2 });
    record(esi.get(getStatus));
    await clock.advance(45);
    expect(budget('status')).toEqual(jasmine.objectContaining({ remaining: 590, inFlight: 1 }));
  });

  it('believes the headers over the descriptor', async () => {
    const { esi, clock, budget } = await esiApp({ bucketGroup: 'new-group', bucketTokens: 40 });
    record(esi.get(getMarketsPrices));
    await clock.advance(100);
    expect(budget('new-group').remaining).toBe(38);
  });

  it('ignores rate headers that make no sense', async () => {
    const headers = { 'x-ratelimit-limit': 'many/soon', 'x-ratelimit-remaining': 'NaN' };
    const { esi, sim, clock, budget } = await esiApp();
    sim.addFault({ headers });
    record(esi.get(getStatus));
    await clock.advance(100);
    expect(budget('status')).toEqual(jasmine.objectContaining({ limit: 600, remaining: 598 }));
  });

  it('reports budgets as they are spent and as they return, and leaves no timer', async () => {
    const { esi, clock, page } = await esiApp();
    const budgets = record(esi.budgets$);
    record(esi.get(getStatus));
    await clock.advance(WINDOW + MINUTE);
    const seen = budgets.values.map(([, status]) => status && [status.remaining, status.inFlight]);
    expect(seen).toEqual([undefined, [600, 1], [598, 0], [600, 0]]);
    expect(page.timers).toBe(0);
  });
});
