import {
  getMarketsPrices,
  getStatus,
  getUniverseTypesTypeId,
  getWars,
} from 'ngx-etag-fetcher/esi/schema';
import { record } from '../../test/support/record';
import { MINUTE, esiApp, times } from './esi-app';

describe('with another client on the same bucket', () => {
  it('asks nothing before Retry-After, and then recovers', async () => {
    const { esi, sim, clock, budget } = await esiApp({ bucketGroup: 'status' });
    const watchers = times(20, (index) =>
      record(esi.watch(getStatus, {}, { key: `${index}` }).state$),
    );
    await clock.advance(5 * MINUTE + 5000);
    sim.drain('/status');
    sim.clearLog();
    await clock.advance(2 * MINUTE);
    const { pausedUntil } = budget('status');
    const refused = sim.requests();
    expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 429));
    expect(refused.at(-1)!.time - refused[0].time).toBeLessThan(100);
    expect(pausedUntil! - clock.now).toBeGreaterThan(7 * MINUTE);

    sim.clearLog();
    await clock.advance(pausedUntil! - clock.now + 1000);
    expect(sim.requests()[0].time).toBeGreaterThanOrEqual(pausedUntil!);
    expect(sim.requests()[0].status).toBe(200);
    await clock.advance(7 * MINUTE);
    expect(sim.requests().map(({ status }) => status)).not.toContain(429);
    expect(watchers.filter(({ last }) => last.error)).toEqual([]);
  });

  it('slows down before the limit, from the headers alone', async () => {
    const { esi, sim, clock, statuses } = await esiApp();
    sim.drain('/status', { leave: 100 });
    record(esi.watch(getStatus).data$);
    times(9, (index) => record(esi.watch(getStatus, {}, { key: `${index}` }).data$));
    await clock.advance(14 * MINUTE);
    expect(statuses().length).toBeGreaterThan(15);
    expect(statuses()).not.toContain(429);
  });

  it('draws one 429, not one for each token, while they trickle back to plain calls', async () => {
    const { getMany, sim, clock, statuses } = await esiApp({ bucketTokens: 100 });
    for (let left = 98; left >= 0; left -= 2) {
      sim.drain('/status', { leave: left });
      await clock.advance(10_000);
    }
    const calls = getMany(40, () => '/status');
    await clock.advance(15 * MINUTE);
    expect(statuses().filter((status) => status === 429).length).toBe(1);
    expect(calls.filter(({ isComplete }) => isComplete).length).toBe(39);
  });

  it('finds out within a minute that tokens of unknown age have returned', async () => {
    const { esi, sim, clock, budget } = await esiApp();
    record(esi.watch(getStatus).data$);
    await clock.advance(1000);
    sim.drain('/status', { leave: 10 });
    await clock.advance(30_000);
    expect(budget('status').remaining).toBe(8);
    sim.refill();
    await clock.advance(MINUTE + 1000);
    expect(budget('status').remaining).toBeGreaterThan(590);
  });
});

describe('a 429 without rate headers', () => {
  it('pauses its route alone, until Retry-After', async () => {
    const { getMany, sim, clock, statuses } = await esiApp();
    sim.addFault({
      path: '/markets/*/history',
      status: 429,
      headers: { 'retry-after': '20' },
      count: 1,
    });
    getMany(3, (id) => `/markets/${id}/history?type_id=34`);
    await clock.advance(1000);
    getMany(1, () => '/markets/prices');
    await clock.advance(18_000);
    expect(statuses()).toEqual([429, 200]);
    await clock.advance(2000);
    expect(statuses('/markets/*/history')).toEqual([429, 200, 200]);
  });

  it('pauses for a minute if it names no time', async () => {
    const { esi, sim, clock, statuses } = await esiApp();
    sim.addFault({ status: 429, count: 1 });
    record(esi.watch(getStatus).state$);
    await clock.advance(59_000);
    expect(statuses()).toEqual([429]);
    await clock.advance(2000);
    expect(statuses()).toEqual([429, 200]);
  });
});

describe("ESI's error limit", () => {
  const missing = (esi, type_id: number) =>
    record(esi.get(getUniverseTypesTypeId, { path: { type_id } }));

  it('is never spent, by 300 requests that all fail', async () => {
    const { esi, clock, statuses } = await esiApp();
    const calls = times(300, (id) => missing(esi, id));
    await clock.advance(4 * MINUTE);
    expect(statuses()).toEqual(times(300, () => 404));
    expect(calls.every(({ error }) => error.status === 404)).toBeTrue();
  });

  it('counts what another client has spent', async () => {
    const { esi, sim, clock, statuses } = await esiApp();
    sim.drain('/markets/prices', { leave: 30 });
    times(100, (id) => missing(esi, id));
    await clock.advance(50_000);
    expect(statuses()).toEqual(times(25, () => 404));
  });

  it('holds up no route that has a bucket', async () => {
    const { esi, clock, budget } = await esiApp();
    times(200, (id) => missing(esi, id));
    await clock.advance(1000);
    const status = record(esi.get(getStatus));
    await clock.advance(50);
    expect(budget('errors')).toEqual(jasmine.objectContaining({ remaining: 5, waiting: 105 }));
    expect(status.isComplete).toBeTrue();
  });

  it('pauses all of ESI after a 420, until the reset', async () => {
    const { esi, getMany, sim, clock, statuses, budget } = await esiApp();
    await clock.advance(20_000);
    sim.drain('/markets/prices');
    const status = record(esi.watch(getStatus).state$);
    await clock.advance(100);
    const calls = [
      record(esi.get(getWars)),
      record(esi.get(getMarketsPrices)),
      ...getMany(1, () => '/status'),
    ];
    await clock.advance(39_000);
    expect(statuses()).toEqual([420]);
    expect(budget('killmail').pausedUntil).toBeGreaterThan(clock.now);
    await clock.advance(3000);
    expect(statuses()).toEqual([420, 200, 200, 200, 200]);
    expect(calls.every(({ isComplete }) => isComplete)).toBeTrue();
    expect(status.last.error).toBeUndefined();
  });
});

describe("rate headers from the browser's cache", () => {
  it('stop nothing when they say that the budget is spent', async () => {
    const { getMany, sim, clock } = await esiApp();
    sim.addFault({ path: '/status', headers: { 'x-ratelimit-remaining': '0' } });
    sim.addFault({ headers: { 'x-esi-error-limit-remain': '0' } });
    const calls = [...getMany(5, () => '/status'), ...getMany(5, () => '/markets/prices')];
    await clock.advance(1000);
    expect(calls.every(({ isComplete }) => isComplete)).toBeTrue();
  });

  it('free nothing, and cost nothing, when they say that it is full', async () => {
    const { getMany, sim, clock, budget } = await esiApp();
    getMany(10, () => '/status');
    await clock.advance(1000);
    sim.addFault({ headers: { 'x-ratelimit-remaining': '598' } });
    getMany(10, () => '/status');
    await clock.advance(1000);
    expect(budget('status').remaining).toBe(580);
  });
});
