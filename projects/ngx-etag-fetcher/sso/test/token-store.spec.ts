import { openDB } from 'idb';
import { indexedDbTokenStore } from 'ngx-etag-fetcher/sso';
import { afterSpec } from '../../test/support/after-spec';
import { track } from '../../test/support/record';
// Users' browsers hold this format. Never edit the file: add one for each new version.
import version1 from './fixtures/logins-v1.json';
import { LIFETIME, json, storedLogin, virtualSso } from './virtual-sso';

describe('the stored format', () => {
  it('of version 1 opens from IndexedDB, and is refreshed in place', async () => {
    const { tab, key, settle } = await virtualSso();
    const database = await openDB('ngx-etag-fetcher.sso', 1, {
      upgrade: (created) => void created.createObjectStore('logins'),
    });
    afterSpec(() => database.delete('logins', key).then(() => database.close()));
    await database.put('logins', JSON.stringify(version1), key);
    sessionStorage.removeItem(`${key} active`);

    const { sso } = await tab({ store: undefined });
    expect(sso.accounts()).toEqual([
      { id: 'ann', name: 'Ann', scopes: ['read', 'write'], needsLogin: false },
      { id: 'bob', name: undefined, scopes: [], needsLogin: false },
      { id: 'cy', name: 'Cy', scopes: ['read'], needsLogin: true },
    ]);
    expect(await settle(sso.getAccessToken())).toBe('access-bob-0');
    expect(await settle(sso.getAccessToken('ann'))).toBe('access-ann-5');
    const [ann, ...others] = version1.accounts;
    const access = { token: 'access-ann-5', at: jasmine.any(Number), lifetime: LIFETIME };
    expect(JSON.parse(await database.get('logins', key))).toEqual({
      ...version1,
      accounts: [{ ...ann, access, refreshToken: 'refresh-ann-5' }, ...others],
    });
  });

  it('of a newer version is left alone, and its tokens are not spent', async () => {
    const { get, clock, store, key, server, tab } = await virtualSso();
    await store.write(key, '{"version":2}');
    await clock.advance(LIFETIME);
    expect((await get()).message).toMatch(/format 2.*reload/);
    expect((await tab()).sso.error()?.kind).toBe('storage');
    expect([await store.read(key), server.refreshes]).toEqual(['{"version":2}', []]);
  });

  for (const logins of ['{"version":1,"acc', 'null', '{"version":1,"accounts":7}']) {
    it(`counts ${logins} as nobody`, async () => {
      const { sso, get } = await virtualSso({ logins });
      expect([sso.accounts(), await get()]).toEqual([[], 'nobody']);
    });
  }

  it('keeps the sound accounts beside a damaged one', async () => {
    const { sso } = await virtualSso({ logins: [{ id: 7 }, null!, storedLogin('bob')] });
    expect(sso.accounts().map(({ id }) => id)).toEqual(['bob']);
  });
});

describe('a token store', () => {
  it('in IndexedDB writes with strict durability', async () => {
    const transaction = spyOn(IDBDatabase.prototype, 'transaction').and.callThrough();
    const name = crypto.randomUUID();
    afterSpec(() => void indexedDB.deleteDatabase(name));
    await indexedDbTokenStore(name).write('key', 'text');
    expect(transaction.calls.mostRecent().returnValue.durability).toBe('strict');
    expect(await indexedDbTokenStore(name).read('key')).toBe('text');
  });

  it('has the new token before anyone uses it or hears of it', async () => {
    const { store, clock, sso, until, heard } = await virtualSso();
    const { write } = store;
    const pending: (() => void)[] = [];
    store.write = (key, text) =>
      new Promise((resolve) => pending.push(() => resolve(write(key, text))));
    await clock.advance(LIFETIME);
    const token = track(sso.getAccessToken());
    await until(() => pending.length);
    await clock.advance(1000);
    expect([token.isSettled, heard()]).toEqual([false, []]);
    await until(() => (pending.shift()?.(), token.isSettled));
    expect([token.value, heard()]).toEqual(['access-ann-1', ['rotation ann']]);
  });

  it('that refuses a rotation is asked until it takes it, while other tabs wait', async () => {
    const { store, clock, server, until, tab } = await virtualSso();
    const shared = { read: store.read, write: store.write };
    const [first, second] = [await tab({ store: shared }), await tab({ store: shared })];
    shared.write = (_, text) => Promise.reject(new Error(`No room for ${text}`));
    await clock.advance(LIFETIME);
    const error = await first.get();
    expect(error.kind).toBe('storage');
    expect(error.message).not.toMatch(/(access|refresh)-/);

    const waiting = track(second.sso.getAccessToken());
    await until(async () => (await navigator.locks.query()).pending!.length);
    shared.write = store.write;
    await clock.advance(1250);
    await until(() => waiting.isSettled);
    expect([waiting.value, server.refreshes.length]).toEqual(['access-ann-1', 1]);
  });

  it('that refuses a logout does not undo it in this tab, or stop the revocation', async () => {
    const { store, sso, settle, server, page, clock } = await virtualSso();
    store.write = () => Promise.reject(new Error('Broken'));
    expect((await settle(sso.logout())).kind).toBe('storage');
    page.setActive(true);
    await clock.advance(0);
    expect([sso.accounts().length, server.revoked]).toEqual([1, ['refresh-ann-0']]);
  });

  it('that fails at start-up is read again', async () => {
    const { store, tab, clock } = await virtualSso();
    const flaky = { ...store, read: () => Promise.reject<any>(new Error('Busy')) };
    const { sso } = await tab({ store: flaky });
    expect([sso.error()?.message, sso.active()]).toEqual(['The token store failed: Busy', null]);
    flaky.read = store.read as any;
    await clock.advance(1250);
    expect([sso.error(), sso.active()?.id]).toEqual([null, 'ann']);
  });

  it('that is slow delays the app by 3 s, and requests until it answers', async () => {
    const { store, tab, clock, until } = await virtualSso();
    let answer: (() => void) | undefined;
    const read = (key: string) =>
      new Promise<any>((resolve) => (answer = () => resolve(store.read(key))));
    const starting = tab({ store: { ...store, read } });
    await until(() => answer);
    await clock.advance(3000);
    const { get, backend } = await starting;
    const request = get();
    await clock.advance(1000);
    expect(backend.sent).toEqual([]);
    answer!();
    expect(await request).toBe('access-ann-0');
  });
});

describe('without Web Locks', () => {
  it("a tab refreshes once, and its invalid_grant spares another tab's rotation", async () => {
    spyOnProperty(Navigator.prototype, 'locks').and.returnValue(undefined!);
    const { store, tab, clock, server, until, settle } = await virtualSso();
    const shared = { read: store.read, write: store.write };
    const [first, second] = [await tab({ store: shared }), await tab({ store: shared })];
    await clock.advance(LIFETIME);
    const release = server.hold(json({ error: 'invalid_grant' }, 400));
    const tokens = Promise.all([first.sso.getAccessToken(), first.sso.getAccessToken()]);
    await until(() => server.refreshes.length);
    expect(await second.get()).toBe('access-ann-1');
    release();
    expect(await settle(tokens)).toEqual(['access-ann-1', 'access-ann-1']);
    expect(server.refreshes.length).toBe(2);
  });
});
