import { HttpHeaders } from '@angular/common/http';
import { AuthProvider, provideEtagFetcher } from 'ngx-etag-fetcher';
import { ReplaySubject, Subject, map } from 'rxjs';
import { record, track } from '../support/record';
import { HeaderAuth, UserAuth } from '../support/test-auth';
import { API, virtualApp } from '../support/virtual-world';

/** The server answers with the `Authorization` that it got. */
function echoApp(auth: AuthProvider, authOrigins: string[] = []) {
  return virtualApp({
    providers: [{ provide: AuthProvider, useValue: auth }, provideEtagFetcher({ authOrigins })],
    server: ({ headers }) => ({
      body: JSON.stringify(headers['authorization']?.replace(/Bearer (token-)?/, '') ?? 'nobody'),
      headers: { 'cache-control': 'private, max-age=10', etag: '"same"' },
    }),
  });
}

class SlowAuth extends AuthProvider {
  token = 'ann';
  override async resolveAuthHeaders() {
    await Promise.resolve();
    return new HttpHeaders({ Authorization: `Bearer ${this.token}` });
  }
}

describe('identity', () => {
  it('empties the value at once when the user changes, and loads again', async () => {
    const auth = new UserAuth('ann');
    const { client, clock, backend } = await echoApp(auth);
    const fetcher = client.watch('/me');
    const value = record(fetcher.value$);
    await clock.advance(100);
    auth.signIn('bob');
    expect([value.last, fetcher.getValue()]).toEqual([undefined, undefined]);
    expect(record(fetcher.data$).values).toEqual([]);
    await clock.advance(100);
    expect(value.values).toEqual([undefined, 'ann', undefined, 'bob']);
    expect(backend.sent[1]!.request.headers.get('If-None-Match')).not.toBe('"same"');
  });

  it("drops the last user's answer that is on its way, also for fetch()", async () => {
    const auth = new UserAuth('ann');
    const { client, clock } = await echoApp(auth);
    const fetcher = client.watch('/me');
    const data = record(fetcher.data$);
    const fetched = track(fetcher.fetch());
    await clock.advance(15);
    auth.signIn('bob');
    await clock.advance(100);
    expect([data.values, fetched.value]).toEqual([['bob'], 'bob']);
  });

  it("shows a subscriber that reacts to the change nothing of the last user's", async () => {
    const auth = new UserAuth('ann');
    const { client, clock } = await echoApp(auth);
    const [first, second, third] = ['/1', '/2', '/3'].map((url) => client.watch(url));
    const seen = record(
      first!.value$.pipe(map(() => [second!.getValue(), record(third!.value$).last])),
    );
    record(second!.value$);
    await clock.advance(100);
    auth.signIn('bob');
    expect(seen.last).toEqual([undefined, undefined]);
  });

  it('forgets a user who signs out while nothing is watched', async () => {
    const auth = new UserAuth('ann');
    const { client, clock } = await echoApp(auth);
    const fetcher = client.watch('/me');
    void fetcher.fetch();
    await clock.advance(100);
    auth.signIn(null);
    auth.signIn('ann');
    expect(fetcher.getValue()).toBeUndefined();
  });

  it("keeps an account's entries over a switch if signedOut$ tells sign-outs", async () => {
    const auth = Object.assign(new UserAuth('ann'), { signedOut$: new Subject<string>() });
    const { client, clock } = await echoApp(auth);
    const value = record(client.watch('/me').value$);
    await clock.advance(100);
    auth.signIn('bob');
    await clock.advance(100);
    auth.signIn('ann');
    expect(value.last).toBe('ann');
    auth.signedOut$.next('bob');
    auth.signIn('bob');
    expect(value.last).toBeUndefined();
  });

  it('keeps the cache when only the token changes', async () => {
    const auth = new UserAuth('ann');
    const { client, clock, backend } = await echoApp(auth);
    const value = record(client.watch('/me').value$);
    await clock.advance(100);
    auth.token = 'ann';
    await clock.advance(11_000);
    expect(value.values).toEqual([undefined, 'ann']);
    expect(backend.sent[1]!.request.headers.get('If-None-Match')).toBe('"same"');
  });

  it('waits for the first identity', async () => {
    const auth = Object.assign(new HeaderAuth('ann'), { identity$: new ReplaySubject<string>(1) });
    const { client, clock, backend } = await echoApp(auth);
    const fetched = track(client.watch('/me').fetch());
    await clock.advance(1000);
    expect(backend.sent).toEqual([]);
    auth.identity$.next('ann');
    await clock.advance(100);
    expect(fetched.value).toBe('ann');
  });

  for (const create of [() => new HeaderAuth('ann'), () => new SlowAuth()]) {
    describe(`by the headers of ${create().constructor.name}`, () => {
      it("gives a new reader nothing of the last user's", async () => {
        const auth = create();
        const { client, clock } = await echoApp(auth);
        const fetcher = client.watch('/me');
        const first = track(fetcher.fetch());
        await clock.advance(100);
        auth.token = 'bob';
        const second = track(fetcher.fetch());
        const data = record(client.watch('/me').data$);
        await clock.advance(100);
        expect([first.value, second.value, data.values]).toEqual(['ann', 'bob', ['bob']]);
      });

      it('notices the change at the next poll', async () => {
        const auth = create();
        const { client, clock, backend } = await echoApp(auth);
        const value = record(client.watch('/me').value$);
        await clock.advance(100);
        auth.token = 'bob';
        await clock.advance(11_000);
        expect(value.values).toEqual([undefined, 'ann', undefined, 'bob']);
        expect(backend.sent.length).toBe(2);
      });

      it('serves the same user from the cache', async () => {
        const { client, clock, backend } = await echoApp(create());
        const fetcher = client.watch('/me');
        for (let call = 0; call < 2; call++) {
          const fetched = track(fetcher.fetch());
          await clock.advance(100);
          expect(fetched.value).toBe('ann');
        }
        expect(backend.sent.length).toBe(1);
      });
    });
  }

  it('asks for identity$ where the headers differ on each call', async () => {
    const auth = new HeaderAuth();
    let nonce = 0;
    auth.getAuthHeaders = () => new HttpHeaders({ Authorization: `${nonce++}` });
    const { client, clock } = await echoApp(auth);
    const state = record(client.watch('/me').state$);
    await clock.advance(1000);
    expect(state.last.error!.message).toContain('identity$');
  });

  it("sends auth headers only to the page's origin and to listed ones", async () => {
    const { client, clock } = await echoApp(new UserAuth('ann'), [API]);
    const urls = [
      '/me',
      `${API}/me`,
      `${API}.other.test/me`,
      `${API}:8443/me`,
      '//other.test/me',
      '/\\other.test/me',
      '/\t/other.test/me',
      `${API}@other.test/me`,
    ];
    const values = urls.map((url) => record(client.watch(url).data$));
    await clock.advance(100);
    expect(values.map(({ last }) => last)).toEqual(['ann', 'ann', ...Array(6).fill('nobody')]);
    expect(() => provideEtagFetcher({ authOrigins: ['api.test'] })).toThrowError(/authOrigins/);
  });
});
