import { EsiClient, esiInterceptor, provideEsi } from 'ngx-etag-fetcher/esi';
import {
  getCharactersCharacterIdCalendar,
  getCharactersCharacterIdContacts,
  getCharactersCharacterIdMail,
  getCharactersCharacterIdWalletTransactions,
  getContractsPublicItemsContractId,
  getFreelanceJobsListing,
  getMarketsRegionIdOrders,
  getMetaStatus,
  getStatus,
  getUniverseRaces,
  getWars,
  postCharactersCharacterIdContacts,
} from 'ngx-etag-fetcher/esi/schema';
import { BACKENDS, realApp, realSimulator, until } from '../../test/support/real-app';
import { record, track } from '../../test/support/record';
import { API, virtualApp } from '../../test/support/virtual-world';
import { MINUTE, USER_AGENT, esiApp } from './esi-app';

const ORDERS = { path: { region_id: 1 }, query: { order_type: 'all' } } as const;
const CHARACTER = { path: { character_id: 1 } };
const NEW_CONTACT = { ...CHARACTER, query: { standing: 5 }, body: [7] };

describe("ESI's request headers", () => {
  for (const backend of BACKENDS) {
    it(`pass preflight on every kind of call, and rate headers are read, on ${backend}`, async () => {
      const sim = await realSimulator({ limits: true });
      const { injector, http } = await realApp(backend, {
        interceptors: [esiInterceptor],
        providers: [
          provideEsi({
            userAgent: USER_AGENT,
            baseUrl: sim.url,
            language: 'de',
            tenant: 'singularity',
          }),
        ],
      });
      const esi = injector.get(EsiClient);
      const budgets = record(esi.budgets$);
      await sim.drain('/status', { leave: 300 });
      const plain = record(http.get(`${sim.url}/markets/prices`));
      await Promise.all([
        esi.watch(getStatus).fetch(),
        esi.names.load(34),
        esi.execute(postCharactersCharacterIdContacts, NEW_CONTACT),
        until(() => plain.isComplete),
      ]);
      const requests = await sim.requests();
      expect(requests.length).toBe(4);
      for (const { headers } of requests) {
        expect(headers).toEqual(
          jasmine.objectContaining({
            'x-compatibility-date': '2026-07-17',
            'x-user-agent': `${USER_AGENT} ngx-etag-fetcher`,
            'accept-language': 'de',
            'x-tenant': 'singularity',
          }),
        );
      }
      await until(() => budgets.last.find(({ name }) => name === 'status')?.remaining === 298);
    });
  }

  it("carry the descriptor's date, or the caller's own", async () => {
    const { esi, http, sim, clock } = await esiApp(
      {},
      { config: { compatibilityDate: '2025-01-01' } },
    );
    record(esi.get(getStatus));
    record(esi.get({ ...getStatus, fixedHeaders: { 'X-Compatibility-Date': '2027-02-02' } }));
    await clock.advance(100);
    record(http.get(`${API}/status`));
    record(http.get(`${API}/status`, { headers: { 'x-compatibility-date': '2020-01-01' } }));
    await clock.advance(100);
    const dates = sim.requests().map(({ headers }) => headers['x-compatibility-date']);
    expect(dates).toEqual(['2026-07-17', '2027-02-02', '2025-01-01', '2020-01-01']);
    expect(sim.requests()[0].headers['x-tenant']).toBeUndefined();
  });

  it('let new fields and enum values through', async () => {
    const { esi, sim, clock } = await esiApp();
    const name = { id: 7, name: 'Seven', category: 'moon', since: 2031 };
    sim.defineRoute({ method: 'POST', path: '/universe/names', body: [name] });
    sim.defineRoute({ path: '/status', body: { players: 1, mood: 'calm' } });
    const [loaded, status] = [track(esi.names.load(7)), track(esi.watch(getStatus).fetch())];
    await clock.advance(100);
    expect(loaded.value).toEqual(name);
    expect<unknown>(status.value).toEqual({ players: 1, mood: 'calm' });
  });
});

describe('when EsiClient asks', () => {
  it('is never before Expires, whatever the interval or strategy', async () => {
    const { esi, sim, clock } = await esiApp();
    const status = esi.watch(getStatus, {}, { refreshInterval: 1000, neverEarly: false });
    record(status.data$);
    for (let second = 0; second < 100; second++) {
      track(status.refresh());
      record(esi.get(getStatus, {}, { strategy: 'web' }));
      await clock.advance(1000);
    }
    expect(sim.requests().map(({ early }) => early)).toEqual([false, false, false, false]);
  });

  it("is at once after the app's own write", async () => {
    const { esi, sim, clock } = await esiApp();
    const contacts = record(esi.watch(getCharactersCharacterIdContacts, CHARACTER).data$);
    await clock.advance(1000);
    track(esi.execute(postCharactersCharacterIdContacts, NEW_CONTACT));
    await clock.advance(1000);
    expect(contacts.values.map(({ length }) => length)).toEqual([3, 4]);
    expect(sim.requests().map(({ early }) => early)).toEqual([false, false, true]);
  });

  it('follows the cache age where headers are silent, and a default where that is 0 or missing', async () => {
    const { esi, sim, clock } = await esiApp();
    const paths = ['/status', '/meta/status', '/universe/races'];
    for (const path of paths) sim.defineRoute({ path, body: {}, headers: { expires: null } });
    record(esi.watch(getStatus, {}, { refreshInterval: 1000 }).data$);
    record(esi.watch(getMetaStatus).data$);
    record(esi.watch(getUniverseRaces).data$);
    await clock.advance(4.9 * MINUTE);
    expect(paths.map((path) => sim.requests(path).length)).toEqual([10, 5, 1]);
  });

  it('follows refreshInterval on a route that is not cached', async () => {
    const { esi, sim, clock } = await esiApp();
    const headers = { expires: null, 'cache-control': 'no-cache' };
    sim.defineRoute({ path: '/meta/status', body: {}, headers });
    const byDefault = record(esi.watch(getMetaStatus).data$);
    await clock.advance(2.5 * MINUTE);
    expect(sim.requests().length).toBe(3);
    byDefault.stop();
    record(esi.watch(getMetaStatus, {}, { refreshInterval: 20_000 }).data$);
    await clock.advance(50_000);
    expect(sim.requests().length).toBe(6);
  });
});

describe("EsiClient's paging", () => {
  it('walks X-Pages, and refreshes an unchanged snapshot in one request', async () => {
    const { esi, sim, clock } = await esiApp({
      orderPages: 5,
      pageSize: 3,
      frozen: true,
      lastModified: 'data',
    });
    const orders = record(esi.watch(getMarketsRegionIdOrders, ORDERS).data$);
    await clock.advance(6 * MINUTE);
    expect(orders.values.map(({ length }) => length)).toEqual([15]);
    expect(sim.requests().length).toBe(5 + 1);
  });

  it('takes the 204 of an expired contract for an empty list', async () => {
    const { esi, sim, clock } = await esiApp();
    sim.addFault({ status: 204, text: '' });
    const items = track(
      esi.watch(getContractsPublicItemsContractId, { path: { contract_id: 1 } }).fetch(),
    );
    await clock.advance(100);
    expect(items).toEqual({ isSettled: true, value: [] });
  });

  it('reads all transactions, and then only the new ones', async () => {
    const { esi, sim, clock } = await esiApp();
    const rows = record(esi.watch(getCharactersCharacterIdWalletTransactions, CHARACTER).data$);
    await clock.advance(1000);
    expect(new Set(rows.last.map(({ transaction_id }) => transaction_id)).size).toBe(3000);
    sim.clearLog();
    await clock.advance(61 * MINUTE);
    expect(rows.last.length).toBeGreaterThan(3000);
    expect(sim.requests().length).toBe(1);
  });

  for (const [operation, parameters, pageSize] of [
    [getCharactersCharacterIdMail, CHARACTER, 50],
    [getCharactersCharacterIdCalendar, CHARACTER, 50],
    [getWars, {}, 2000],
  ] as any[]) {
    it(`reads one page of ${operation.path}, and more on demand`, async () => {
      const { esi, clock } = await esiApp();
      const list = esi.watch(operation, parameters);
      const rows = record<any>(list.data$);
      await clock.advance(100);
      track(list.loadMore());
      await clock.advance(100);
      expect(rows.values.map(({ length }) => length)).toEqual([pageSize, 2 * pageSize]);
    });
  }

  it('sees a change to old mail', async () => {
    const { esi, clock } = await esiApp();
    const mail = esi.watch(getCharactersCharacterIdMail, CHARACTER, { initialPages: Infinity });
    const { values } = record(mail.data$);
    await clock.advance(3 * MINUTE);
    const latest = new Map(values.at(-1)!.map((row) => [row.mail_id, row.is_read]));
    expect(values[0].length).toBe(120);
    expect(values[0].slice(50).some((row) => latest.get(row.mail_id) === !row.is_read)).toBeTrue();
  });

  it('follows cursors with the largest pages, unless told otherwise', async () => {
    const { esi, sim, clock } = await esiApp();
    const [large, small] = [{}, { query: { limit: 10 } }].map((parameters) =>
      track(esi.watch(getFreelanceJobsListing, parameters).fetch()),
    );
    await clock.advance(1000);
    expect([large.value!.length, small.value!.length]).toEqual([45, 45]);
    expect(sim.requests('/freelance-jobs?limit=100').length).toBe(3);
  });
});

describe('a wrong ESI set-up', () => {
  it('names the bad option', () => {
    expect(() => provideEsi({} as never)).toThrowError(/needs a userAgent/);
    expect(() => provideEsi({ userAgent: 'App\n' })).toThrowError(/userAgent .* printable ASCII/);
    expect(() => provideEsi({ userAgent: 'A', compatibilityDate: 'today' })).toThrowError(/YYYY/);
    expect(() => provideEsi({ userAgent: 'A', baseUrl: 'esi.test' })).toThrowError(/baseUrl/);
  });

  it('asks for provideEsi', async () => {
    const { injector } = await virtualApp();
    expect(() => injector.get(EsiClient)).toThrowError(/Add provideEsi/);
  });

  it('reports a missing interceptor once, and keeps the limits meanwhile', async () => {
    const log = spyOn(console, 'error');
    const { esi, clock, statuses } = await esiApp({ bucketTokens: 6 }, { interceptors: [] });
    record(esi.watch(getStatus).data$);
    await clock.advance(20 * MINUTE);
    expect(log).toHaveBeenCalledOnceWith(
      jasmine.stringContaining('withInterceptors([esiInterceptor])'),
    );
    expect(statuses().length).toBeGreaterThan(3);
    expect(statuses()).not.toContain(429);
  });
});
