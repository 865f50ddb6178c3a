import { HttpResponse } from '@angular/common/http';
import { PLATFORM_ID } from '@angular/core';
import { cursor, fromId, xPages } from 'ngx-etag-fetcher';
import { indexedDbStore, localStorageStore, withPersistence } from 'ngx-etag-fetcher/storage';
import { map } from 'rxjs';
import { record, track } from '../../test/support/record';
import { HeaderAuth, UserAuth } from '../../test/support/test-auth';
import { API } from '../../test/support/virtual-world';
import { MemoryStore } from './support/memory-store';
import { type TabOptions, storageWorld } from './support/storage-world';

const ITEM = `${API}/item`;
const ORDERS = `${API}/markets/1/orders`;

function setup(route: object = {}, base: TabOptions = {}) {
  const world = storageWorld({ persistence: {}, ...base }, { pageSize: 10, orderPages: 5 });
  world.sim.defineRoute({ path: '/item', body: { n: 1 }, windowSeconds: 60, ...route });
  return world;
}

describe('A stored response', () => {
  it('is used without a request while it is fresh, and polled when it expires', async () => {
    const { visit, open, clock, sim } = setup();
    await visit(ITEM);
    expect(await visit(ITEM)).toEqual(
      jasmine.objectContaining({ value: { n: 1 }, source: 'store', stale: false, statuses: [] }),
    );
    const tab = await open();
    record(tab.client.watch(ITEM).data$);
    await clock.advance(60_000);
    expect(tab.statuses()).toEqual([304]);
    expect(sim.requests().filter(({ early }) => early)).toEqual([]);
  });

  it('shows as stale past its expiry, until a 304 confirms it', async () => {
    const { visit, open, clock } = setup();
    await visit(ITEM);
    await clock.advance(86_400_000);
    const tab = await open();
    const states = record(tab.client.watch(ITEM).state$);
    await clock.advance(1);
    expect(states.last).toEqual(jasmine.objectContaining({ value: { n: 1 }, stale: true }));
    await clock.advance(100);
    expect([states.last.stale, tab.statuses()]).toEqual([false, [304]]);
    expect((await visit(ITEM)).statuses).toEqual([]);
  });

  for (const [name, cacheControl, options] of [
    ['no-cache', 'no-cache', {}],
    ['no cache header', null, {}],
    ['no-cache and an interval', 'no-cache', { refreshInterval: 60_000 }],
  ] as const) {
    it(`with ${name} is confirmed once by a new page`, async () => {
      const { visit, open, clock } = setup({
        headers: { 'cache-control': cacheControl, expires: null },
      });
      await visit(ITEM, options);
      const tab = await open();
      const states = record(tab.client.watch(ITEM, options).state$);
      await clock.advance(1);
      expect(states.last).toEqual(jasmine.objectContaining({ value: { n: 1 }, stale: true }));
      await clock.advance(10_000);
      expect([states.last.stale, tab.statuses()]).toEqual([false, [304]]);
    });
  }

  it('with no lifetime answers a fast read, offline too', async () => {
    spyOn(console, 'error');
    const { visit, sim } = setup({ headers: { 'cache-control': 'no-cache' } });
    await visit(ITEM);
    sim.configure({ outage: true });
    expect(await visit(ITEM, { strategy: 'fast' })).toEqual(
      jasmine.objectContaining({ source: 'store', stale: true }),
    );
  });

  for (const body of [0, false, null, '', 'line\nbreak \ud800']) {
    it(`can be ${JSON.stringify(body)}`, async () => {
      const { visit } = setup({ body });
      await visit(ITEM);
      expect(await visit(ITEM)).toEqual(jasmine.objectContaining({ value: body, source: 'store' }));
    });
  }

  it('is as the server sent it, whatever a converter did to the body', async () => {
    const { visit, clock } = setup();
    const convert = (raw: { n: number }) => ++raw.n;
    await visit(ITEM, { convert });
    await clock.advance(60_000);
    expect((await visit(ITEM, { convert })).statuses).toEqual([304]);
    expect((await visit(ITEM)).value).toEqual({ n: 1 });
  });

  it('is asked for anew, at once, if the converter refuses it', async () => {
    spyOn(console, 'error');
    const { visit, open, sim, clock } = setup();
    await visit(ITEM);
    sim.setBody('/item', { name: 'new' });
    const tab = await open();
    const names = record(tab.client.watch(ITEM, { convert: (raw: any) => raw.name.trim() }).data$);
    await clock.advance(50);
    expect(names.values).toEqual(['new']);
  });

  it('is not fresh once the clock has been set back past its arrival', async () => {
    const { visit, machine } = setup({ headers: { 'cache-control': 'max-age=60' } });
    machine.skew = 86_400_000;
    await visit(ITEM);
    machine.skew = 0;
    expect((await visit(ITEM)).statuses).toEqual([304]);
    expect((await visit(ITEM)).statuses).toEqual([]);
  });

  it("is dated by the machine's clock, where the page's has been corrected", async () => {
    const { open, visit, clock } = setup({ headers: { 'cache-control': 'max-age=60' } });
    const tab = await open();
    tab.page.skew = 3_600_000;
    record(tab.client.get(ITEM));
    await clock.advance(1000);
    expect((await visit(ITEM)).statuses).toEqual([]);
    await clock.advance(3_600_000);
    expect((await visit(ITEM)).statuses).toEqual([304]);
  });

  it('is dropped after maxAge', async () => {
    const { visit, clock } = setup({}, { persistence: { maxAge: 600_000 } });
    await visit(ITEM);
    await clock.advance(500_000);
    expect((await visit(ITEM)).statuses).toEqual([304]);
    await clock.advance(600_000);
    expect((await visit(ITEM)).statuses).toEqual([200]);
  });

  it('is dropped with its version, or its format, and other keys stay', async () => {
    const { visit, store } = setup();
    await visit(`${API}/status`, {}, { persistence: { version: 1 } });
    await visit(ITEM, {}, { persistence: { version: 1 } });
    store.values.set('etag:v0:old', 'x').set('theirs', 'x');
    expect((await visit(ITEM, {}, { persistence: { version: 2 } })).statuses).toEqual([200]);
    expect(store.entryKeys).toEqual([jasmine.stringMatching(/^etag:v1:\["2".*item/)]);
    expect(store.values.has('theirs')).toBeTrue();
  });

  it("follows its named cache's settings", async () => {
    const { visit, store, clock } = setup();
    const other = new MemoryStore(clock);
    const settings = (version: number) => ({
      persistence: { caches: { own: { store: other }, versioned: { version } } },
    });
    for (const cache of [undefined, 'own', 'versioned']) await visit(ITEM, { cache }, settings(1));
    expect([store.entryKeys.length, other.entryKeys.length]).toEqual([2, 1]);
    const sources = [];
    for (const cache of [undefined, 'own', 'versioned'])
      sources.push((await visit(ITEM, { cache }, settings(2))).source);
    expect(sources).toEqual(['store', 'store', 'network']);
  });

  it('with a large body is not written again for a 304', async () => {
    const { visit, store, clock } = setup({ body: 'x'.repeat(100_000) });
    await visit(ITEM);
    await clock.advance(60_000);
    store.calls.length = 0;
    expect((await visit(ITEM)).statuses).toEqual([304]);
    const sizes = store.calls.flatMap(({ value }) => value?.length ?? []);
    expect(sizes.length).toBe(1);
    expect(sizes[0]).toBeLessThan(2000);
  });
});

describe('What is stored', () => {
  const withHeaders = (headers: object) => ({ url: ITEM, headers });
  const cases: [string, boolean, object, any?, object?, (() => TabOptions)?][] = [
    ['no-store', false, { 'cache-control': 'no-store' }],
    ['Vary: *', false, { vary: '*' }],
    ['Vary on a header that we do not set', false, { vary: 'Accept-Encoding, X-Tenant' }],
    [
      'Vary on a header of the request',
      true,
      { vary: 'X-Tenant' },
      withHeaders({ 'X-Tenant': 'a' }),
    ],
    ['Vary on what never changes', true, { vary: 'Origin, Accept-Encoding' }],
    ['Vary: Cookie for nobody', false, { vary: 'Cookie' }],
    ['private for nobody', false, { 'cache-control': 'private, max-age=60' }],
    ['persist: false', false, {}, ITEM, { persist: false }],
    ['memory: false', true, {}, ITEM, { memory: false }],
    ['withCredentials', false, {}, { url: ITEM, withCredentials: true }],
    ['a token in the URL', false, {}, `${ITEM}?access_token=secret`],
    [
      'auth headers without an identity',
      false,
      {},
      ITEM,
      {},
      () => ({ auth: new HeaderAuth('t'), persistence: { signedIn: true } }),
    ],
    ['a user, by default', false, {}, ITEM, {}, () => ({ auth: new UserAuth('ann') })],
    [
      'a user, with signedIn',
      true,
      { vary: 'Authorization' },
      ITEM,
      {},
      () => ({ auth: new UserAuth('ann'), persistence: { signedIn: true } }),
    ],
  ];
  for (const [name, isStored, headers, request = ITEM, options, tab] of cases) {
    it(`${isStored ? 'includes' : 'excludes'} ${name}`, async () => {
      const { visit, store } = setup(
        { headers },
        {
          interceptors: [
            (sent, next) =>
              next(sent).pipe(
                map((event) =>
                  event instanceof HttpResponse && 'vary' in headers
                    ? event.clone({ headers: event.headers.set('vary', headers.vary as string) })
                    : event,
                ),
              ),
          ],
        },
      );
      expect((await visit(request, options, tab?.())).value).toEqual({ n: 1 });
      expect(store.entryKeys.length).toBe(+isStored);
      expect(store.text).not.toMatch(/token-|secret/);
    });
  }

  it('is one variant for each value of a request header', async () => {
    const { visit } = setup();
    await visit(withHeaders({ 'X-Tenant': 'a' }));
    expect((await visit(withHeaders({ 'X-Tenant': 'b' }))).source).toBe('network');
    expect((await visit(withHeaders({ 'X-Tenant': 'a' }))).source).toBe('store');
  });

  it('excludes cookies, and bodies that JSON would change', async () => {
    const changing = (update: (event: HttpResponse<unknown>) => object): TabOptions => ({
      interceptors: [
        (sent, next) =>
          next(sent).pipe(
            map((event) => (event instanceof HttpResponse ? event.clone(update(event)) : event)),
          ),
      ],
    });
    const { visit, store } = setup();
    await visit(
      ITEM,
      {},
      changing(() => ({ body: [{ at: new Date() }] })),
    );
    expect(store.entryKeys).toEqual([]);
    await visit(
      ITEM,
      {},
      changing(({ headers }) => ({ headers: headers.set('set-cookie', 'id=secret') })),
    );
    expect(store.entryKeys.length).toBe(1);
    expect(store.text).not.toContain('secret');
  });

  it('loses an entry that the server has since marked no-store', async () => {
    const { visit, store, sim, clock } = setup();
    await visit(ITEM);
    await clock.advance(60_000);
    sim.configure({ headers: { 'cache-control': 'no-store' } });
    await visit(ITEM);
    expect(store.entryKeys).toEqual([]);
  });
});

describe("A user's stored responses", () => {
  const route = {
    bodyByAuthorization: { 'Bearer token-ann': 'of ann', 'Bearer token-bob': 'of bob' },
  };
  const as = (user: string) => ({ auth: new UserAuth(user), persistence: { signedIn: true } });

  it('reach only that user, and go at logout, watched or not', async () => {
    const { visit, open, store, clock } = setup(route);
    await visit(`${API}/status`);
    await visit(ITEM, {}, as('ann'));
    expect(await visit(ITEM, {}, as('bob'))).toEqual(
      jasmine.objectContaining({ value: 'of bob', source: 'network' }),
    );
    expect(await visit(ITEM, {}, as('ann'))).toEqual(
      jasmine.objectContaining({ value: 'of ann', source: 'store' }),
    );
    const ann = as('ann');
    await open(ann);
    ann.auth.signIn(null);
    await clock.advance(10);
    expect(store.text).not.toContain('ann');
    expect(store.entryKeys.length).toBe(2);
  });

  it('do not land after a logout at any moment of a slow write', async () => {
    for (let delay = 0; delay < 400; delay += 13) {
      const { open, store, clock } = setup({ body: 'of ann'.repeat(5000) });
      store.latency = () => 20;
      const ann = as('ann');
      record((await open(ann)).client.get(ITEM));
      await clock.advance(delay);
      ann.auth.signIn(null);
      await clock.advance(2000);
      expect(store.entryKeys.filter((key) => key.includes('"ann"')))
        .withContext(`${delay} ms`)
        .toEqual([]);
    }
  });

  it('go on the next visit if the page left before the logout had reached the store', async () => {
    const { visit, open, store, clock } = setup(route);
    await visit(ITEM, {}, as('ann'));
    const ann = as('ann');
    const tab = await open(ann);
    store.fault = (method) => (method === 'keys' ? 'hang' : undefined);
    ann.auth.signIn(null);
    await clock.advance(1);
    tab.close();
    store.fault = undefined;
    expect(store.text).toContain('of ann');
    await open(as('bob'));
    await clock.advance(10);
    expect(store.text).not.toContain('of ann');
  });

  it('go when the app stops opting in', async () => {
    const { visit, store } = setup(route);
    await visit(ITEM, {}, as('ann'));
    await visit(`${API}/status`);
    expect(store.text).not.toContain('ann');
  });
});

describe('An entry that is only in the store', () => {
  for (const [name, match] of [
    ['a URL prefix', API],
    ['a key', { key: 'item' }],
    ['a predicate', ({ url }: any) => url.endsWith('/item')],
  ] as const) {
    it(`is invalidated and evicted by ${name}`, async () => {
      const { visit, open, clock } = setup();
      const elsewhere = 'https://other.test/status';
      await visit(elsewhere);
      await visit(ITEM, { key: 'item' });
      (await open()).client.invalidate(match);
      await clock.advance(10);
      expect((await visit(ITEM, { key: 'item' })).statuses).toEqual([304]);
      (await open()).client.evict(match);
      await clock.advance(10);
      expect((await visit(ITEM, { key: 'item' })).statuses).toEqual([200]);
      expect((await visit(elsewhere)).statuses).toEqual([]);
    });
  }

  it('is not taken for fresh while the sweep is on its way, or has failed', async () => {
    const { visit, open, clock, store } = setup();
    await visit(ITEM);
    const tab = await open();
    store.fault = (method) => (method === 'keys' ? new Error('no listing') : undefined);
    tab.client.invalidate(ITEM);
    for (let count = 0; count < 500; count++) tab.client.invalidate(`${API}/else`);
    await clock.advance(10);
    record(tab.client.get(ITEM));
    await clock.advance(100);
    expect(tab.statuses()).toEqual([304]);
  });

  it("is stale if another page's write overtook its load", async () => {
    const { visit, open, clock, sim } = setup();
    const [slow, writer] = [await open(), await open()];
    sim.addFault({ path: '/item', delayMs: 500, count: 1 });
    record(slow.client.get(ITEM));
    await clock.advance(100);
    sim.setBody('/item', { n: 2 });
    writer.client.invalidate(ITEM);
    await clock.advance(1000);
    expect((await visit(ITEM)).value).toEqual({ n: 2 });
  });
});

describe('A stored list', () => {
  it('writes only the pages that changed, and keeps none that it does not need', async () => {
    const { open, store, clock, sim, visit } = setup();
    const tab = await open();
    const orders = tab.client.watch<unknown[]>(ORDERS, { pages: xPages() });
    const lists = record(orders.data$);
    await clock.advance(1000);
    expect(store.entryKeys.length).toBe(6);
    store.calls.length = 0;
    sim.change('/markets/1/orders', { pages: [3] });
    track(orders.refresh());
    await clock.advance(1000);
    expect(lists.values.length).toBe(2);
    expect(store.calls.filter(({ method }) => method === 'set').length).toBe(2);
    expect(store.entryKeys.length).toBe(6);
    expect(await visit(ORDERS, { pages: xPages() })).toEqual(
      jasmine.objectContaining({ value: lists.last, statuses: [] }),
    );
  });

  it('is revalidated page by page, and not converted again', async () => {
    const { open, clock, sim, visit } = setup();
    sim.configure({ frozen: true });
    await visit(ORDERS, { pages: xPages() });
    await clock.advance(400_000);
    const tab = await open();
    const convertItem = jasmine.createSpy().and.callFake((row) => row);
    const lists = record(tab.client.watch(ORDERS, { pages: xPages(), convertItem }).data$);
    await clock.advance(1000);
    expect(tab.statuses()).toEqual([304, 304, 304, 304, 304]);
    expect([lists.values.length, convertItem.calls.count()]).toEqual([1, 50]);
  });

  it('is one whole snapshot, wherever its write is cut off', async () => {
    for (let allowed = 0; allowed < 12; allowed++) {
      const { store, sim, visit } = setup();
      const before = (await visit(ORDERS, { pages: xPages() })).value;
      sim.change('/markets/1/orders');
      let writes = 0;
      store.fault = (method) =>
        /set|delete/.test(method) && writes++ >= allowed ? 'hang' : undefined;
      const after = (await visit(ORDERS, { pages: xPages(), strategy: 'web' })).value;
      store.fault = undefined;
      const { value, source } = await visit(ORDERS, { pages: xPages() });
      expect(after).not.toEqual(before);
      expect([source, value]).toEqual(['store', allowed < 6 ? before : after]);
    }
  });

  it('is a miss once it has lost a page, and is then stored whole again', async () => {
    const { store, visit, faults } = setup();
    await visit(ORDERS, { pages: xPages() });
    store.values.delete([...store.values.keys()].find((key) => key.split(':').length === 4)!);
    expect((await visit(ORDERS, { pages: xPages() })).source).toBe('network');
    expect((await visit(ORDERS, { pages: xPages() })).source).toBe('store');
    expect(faults).toEqual([]);
  });

  it('goes on from its cursor', async () => {
    const { clock, sim, visit } = setup(
      {},
      { auth: new UserAuth('ann'), persistence: { signedIn: true } },
    );
    const [url, options] = [`${API}/freelance-jobs`, { pages: cursor() }];
    await visit(url, options);
    await clock.advance(70_000);
    sim.clearLog();
    const { value } = await visit(url, options);
    expect(sim.requests().map(({ url }) => /after=/.test(url))).toEqual(
      jasmine.arrayContaining([true]),
    );
    expect(sim.requests().filter(({ url }) => !/after=/.test(url))).toEqual([]);
    expect(await visit(url, options)).toEqual(jasmine.objectContaining({ value, source: 'store' }));
    const fromScratch = await visit(url, { ...options, persist: false });
    expect(value).toEqual(jasmine.arrayWithExactContents(fromScratch.value));
  });

  it('keeps its history and its depth when it is paged by id', async () => {
    const { open, clock, visit } = setup();
    const url = `${API}/characters/1/wallet/transactions`;
    const options = { pages: fromId({ id: 'transaction_id', initialPages: 1 }) };
    const tab = await open({ auth: new UserAuth('ann'), persistence: { signedIn: true } });
    const list = tab.client.watch<unknown[]>(url, options);
    const lists = record(list.data$);
    await clock.advance(1000);
    track(list.loadMore());
    await clock.advance(3_700_000);
    expect(lists.values.length).toBe(3);
    const again = await visit(url, options, {
      auth: new UserAuth('ann'),
      persistence: { signedIn: true },
    });
    expect(again).toEqual(jasmine.objectContaining({ value: lists.last, source: 'store' }));
  });
});

describe('Persistence on the server', () => {
  const server = { providers: [{ provide: PLATFORM_ID, useValue: 'server' }] };

  it('holds the render until the store has the response, which the next render uses', async () => {
    const { open, store, clock, visit } = setup({}, server);
    store.latency = () => 30;
    const render = await open();
    record(render.client.watch(ITEM).data$);
    const stored = track(render.ref.whenStable().then(() => store.entryKeys.length));
    await clock.advance(2000);
    expect(stored.value).toBe(1);
    expect((await visit(ITEM)).source).toBe('store');
    expect(store.calls.filter(({ method }) => method === 'keys')).toEqual([]);
  });

  it('finishes the render though the store hangs, and leaves no timer', async () => {
    const { open, store, clock } = setup({}, server);
    store.fault = () => 'hang';
    const render = await open();
    const values = record(render.client.watch(ITEM).data$);
    const stable = track(render.ref.whenStable());
    await clock.advance(1100);
    expect([stable.isSettled, values.values]).toEqual([true, [{ n: 1 }]]);
    render.destroy();
    expect(render.page.timers).toBe(0);
  });

  it("leaves the browser's stores alone", async () => {
    const { visit } = setup({}, server);
    const getItem = spyOn(Storage.prototype, 'getItem');
    expect((await visit(ITEM, {}, { persistence: { store: localStorageStore() } })).value).toEqual({
      n: 1,
    });
    expect(getItem).not.toHaveBeenCalled();
  });
});

describe('withPersistence', () => {
  it('names what is wrong with its arguments', () => {
    expect(() => withPersistence(indexedDbStore as any)).toThrowError(
      /lacks get, set, delete, keys.*parentheses/,
    );
    expect(() => withPersistence(indexedDbStore(), { timeout: NaN })).toThrowError(
      /timeout must be/,
    );
    expect(() => withPersistence(indexedDbStore(), { caches: { a: { maxAge: -1 } } })).toThrowError(
      /maxAge must be/,
    );
    expect(() => indexedDbStore({ maxSize: 0 })).toThrowError(/maxSize must be/);
  });
});
