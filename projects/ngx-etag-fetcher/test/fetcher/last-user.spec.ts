import { HttpHeaders } from '@angular/common/http';
import { AuthProvider, FetcherWithEtag, etagResource, indexById } from 'ngx-etag-fetcher';
import { asapScheduler, observeOn } from 'rxjs';
import { record, track } from '../support/record';
import { HeaderAuth, UserAuth } from '../support/test-auth';
import { API, virtualApp } from '../support/virtual-world';

type Rows = { id: number; owner: string }[];

class AsyncAuth extends AuthProvider {
  token = 'ann';
  override async resolveAuthHeaders() {
    return new HttpHeaders({ Authorization: `Bearer ${this.token}` });
  }
}

const echoApp = () =>
  virtualApp({
    server: ({ headers }) => ({
      headers: { 'cache-control': 'private, max-age=600' },
      body: JSON.stringify([{ id: 1, owner: headers['authorization'] ?? 'nobody' }]),
    }),
  });

describe('who gets the auth headers', () => {
  it('is decided again when reset() names another origin', async () => {
    const { client, clock, backend } = await echoApp();
    const fetcher = client.watch<Rows>('/me', { auth: new UserAuth('ann') });
    record(fetcher.value$);
    await clock.advance(100);
    void fetcher.reset('https://unlisted.test/feed');
    await clock.advance(100);
    const { request } = backend.sent.at(-1)!;
    expect(request.url).toBe('https://unlisted.test/feed');
    expect(request.headers.get('Authorization')).toBeNull();
  });

  it('does not depend on which fetcher of a URL came first', async () => {
    const { client, http, clock } = await echoApp();
    const auth = new UserAuth('ann');
    record(client.watch(`${API}/me`, { auth }).value$);
    const own = record(new FetcherWithEtag(http, auth, `${API}/me`, (raw: Rows) => raw).value$);
    await clock.advance(100);
    expect(own.last![0]!.owner).toBe('Bearer token-ann');
  });
});

describe("the last user's data", () => {
  it('is not given out before an identity$ that replays asynchronously has spoken', async () => {
    const { http, clock } = await echoApp();
    const users = new UserAuth('ann');
    class LateAuth extends AuthProvider {
      override readonly identity$ = users.identity$.pipe(observeOn(asapScheduler));
      override getAuthHeaders = () => users.getAuthHeaders();
    }
    const auth = new LateAuth();
    const read = () => track(new FetcherWithEtag(http, auth, '/me', (raw: Rows) => raw).fetch());
    const first = read();
    await clock.advance(100);
    expect(first.value![0]!.owner).toBe('Bearer token-ann');
    users.signIn('bob');
    await clock.advance(60_000);
    const second = read();
    await clock.advance(100);
    expect(second.value![0]!.owner).toBe('Bearer token-bob');
  });

  it('does not answer fetch() or a new subscriber of a watched fetcher, with async headers', async () => {
    const { client, clock } = await echoApp();
    const auth = new AsyncAuth();
    const fetcher = client.watch<Rows>('/me', { auth });
    record(fetcher.value$);
    await clock.advance(100);
    auth.token = 'bob';
    const answer = track(fetcher.fetch());
    const late = record(fetcher.data$);
    await clock.advance(100);
    expect(answer.value![0]!.owner).toBe('Bearer bob');
    expect(late.values.map((rows) => rows[0]!.owner)).toEqual(['Bearer bob']);
  });

  it('is not the first value of a new resource or fetcher, with async headers', async () => {
    const { client, clock, run } = await echoApp();
    const auth = new AsyncAuth();
    track(client.watch('/me', { auth }).fetch());
    await clock.advance(100);
    auth.token = 'bob';
    expect(client.watch('/me', { auth }).getValue()).toBeUndefined();
    expect(run(() => etagResource(() => '/me', { auth })).value()).toBeUndefined();
  });

  it('is not read from a watched index once the headers have changed', async () => {
    const { client, clock } = await echoApp();
    const auth = new HeaderAuth('ann');
    const index = indexById(client.watch<Rows>('/me', { auth }), 'id');
    record(index.items$);
    await clock.advance(100);
    auth.token = 'bob';
    expect(index.load(1)).toBeUndefined();
  });
});
