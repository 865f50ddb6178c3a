import { AuthProvider, EtagFetcherError } from 'ngx-etag-fetcher';
import { catchError, throwError } from 'rxjs';
import { record, track } from '../support/record';
import { UserAuth } from '../support/test-auth';
import type { Reply } from '../support/virtual-backend';
import { documentApp } from './document-server';

const put = (url: string, body: unknown) => ({ url, method: 'PUT', body });

describe('execute', () => {
  it('posts by default, resolves with the body, and joins nothing', async () => {
    const { client, server, settle } = await documentApp({});
    const writes = [1, 2].map(() =>
      track(client.execute({ url: '/a', params: { x: 1 }, body: 5 })),
    );
    await settle();
    expect(server.log).toEqual(['POST /a?x=1', 'POST /a?x=1']);
    expect(writes.map(({ value }) => value)).toEqual([{ version: 1 }, { version: 2 }]);
  });

  it('reloads its own path with any query, and what it names, but nothing else', async () => {
    const paths = ['/a', '/a?full=1', '/list', '/a/b', '/ab'];
    const { client, server, settle } = await documentApp({
      '/a': 1,
      '/list': 1,
      '/a/b': 1,
      '/ab': 1,
    });
    const [own] = paths.map((path) => record(client.watch(path).data$));
    await settle();
    client.execute(put('/a?x=1#top', 2), { invalidates: '/list' });
    await settle();
    expect(server.log.slice(6)).toEqual(['GET /a', 'GET /a?full=1', 'GET /list']);
    expect(own.values).toEqual([1, 2]);
  });

  it('only marks an entry that nobody watches', async () => {
    const { client, server, settle } = await documentApp({ '/a': 1 });
    record(client.get('/a'));
    await settle();
    client.execute(put('/a', 2));
    await settle();
    expect(server.log).toEqual(['GET /a', 'PUT /a']);
    const read = record(client.get('/a'));
    await settle();
    expect(read.last.value).toBe(2);
  });

  it('drops the answer to a read that began before it', async () => {
    const { client, server, clock } = await documentApp({ '/a': 1 });
    server.faults.read.push({ delayMs: 500 });
    const watched = record(client.watch('/a').data$);
    const read = record(client.get('/a'));
    await clock.advance(50);
    client.execute(put('/a', 2));
    await clock.advance(1000);
    expect(watched.values).toEqual([2]);
    expect(read.values.map(({ value }) => value)).toEqual([2]);
  });

  const outcomes: [Reply, kind: string | undefined, invalidates: boolean][] = [
    [{ status: 204, body: '' }, undefined, true],
    [{ status: 200, body: '', headers: { 'content-length': '0' } }, undefined, true],
    [{ status: 200, body: 'OK' }, undefined, true],
    [{ status: 400 }, 'http', false],
    [{ status: 429 }, 'http', false],
    [{ status: 409 }, 'http', true],
    [{ status: 502 }, 'http', true],
    [{ connection: 'drop' }, 'network', true],
    [{ connection: 'hang' }, 'timeout', true],
  ];
  for (const [reply, kind, invalidates] of outcomes) {
    it(`is sent once, and ${invalidates ? 'invalidates' : 'keeps the cache'}, on ${JSON.stringify(reply)}`, async () => {
      const { client, server, clock, settle } = await documentApp({ '/a': 1 });
      record(client.watch('/a', { immutable: true }).data$);
      await settle();
      server.faults.write.push(reply);
      const write = track(client.execute(put('/a', 2)));
      await clock.advance(600_000);
      expect([write.error?.kind, write.value]).toEqual([kind, kind ? undefined : null]);
      expect(server.log).toEqual(['GET /a', 'PUT /a', ...(invalidates ? ['GET /a'] : [])]);
    });
  }

  it('invalidates where an interceptor hides what became of the write', async () => {
    const { client, server, settle } = await documentApp(
      { '/a': 1 },
      {
        interceptors: [
          (request, next) => next(request).pipe(catchError(() => throwError(() => new Error()))),
        ],
      },
    );
    const watched = record(client.watch('/a').data$);
    await settle();
    server.faults.write.push({ connection: 'drop' });
    const write = track(client.execute(put('/a', 2)));
    await settle();
    expect([write.error.kind, watched.values]).toEqual(['request', [1, 2]]);
  });

  it('fails with a conflict on an outdated ETag, and succeeds on the reloaded one', async () => {
    const { client, server, settle } = await documentApp({ '/a': 'mine' });
    const state = record(client.watch('/a').state$);
    await settle();
    server.set('/a', 'theirs');
    const refused = track(client.execute(put('/a', 1), { ifMatch: state.last.etag }));
    await settle();
    expect(refused.error).toBeInstanceOf(EtagFetcherError);
    expect({ ...refused.error }).toEqual(
      jasmine.objectContaining({ kind: 'conflict', status: 412, body: { error: 'outdated' } }),
    );
    expect(state.last.value).toBe('theirs');
    client.execute(put('/a', 2), { ifMatch: state.last.etag });
    await settle();
    expect(state.last.value).toBe(2);
  });

  it('sends auth headers to its own origin only, and as whom it is told', async () => {
    const providers = [{ provide: AuthProvider, useValue: new UserAuth('ann') }];
    const { client, server, settle } = await documentApp({}, { providers });
    client.execute('/a');
    client.execute('https://other.test/a');
    client.execute('/b', { auth: new UserAuth('bob') });
    client.execute('/c', { auth: null });
    await settle();
    const sent = server.requests.map(({ url, headers }) => [url, headers['authorization']]);
    expect(Object.fromEntries(sent)).toEqual({
      '/a': 'Bearer token-ann',
      'https://other.test/a': undefined,
      '/b': 'Bearer token-bob',
      '/c': undefined,
    });
  });

  it('is not sent in the name of the next user', async () => {
    const auth = new UserAuth('ann');
    const providers = [{ provide: AuthProvider, useValue: auth }];
    const { client, server, settle } = await documentApp({}, { providers });
    const write = track(client.execute('/a'));
    auth.signIn('bob');
    await settle();
    expect(write.error.message).toBe('/a: the user changed before the write was sent');
    expect(server.log).toEqual([]);
  });

  it('refuses a bad match before it sends anything', async () => {
    const { client, server } = await documentApp({});
    for (const invalidates of ['', 5, {}, [null]] as never[]) {
      await expectAsync(client.execute('/a', { invalidates })).toBeRejectedWithError(/A match is/);
    }
    expect(server.log).toEqual([]);
  });

  it('succeeds, invalidates and lets the app settle though a predicate throws', async () => {
    const { client, server, settle, ref } = await documentApp({ '/a': 1, '/b': 1 });
    const log = spyOn(console, 'error');
    record(client.watch('/b').data$);
    await settle();
    const invalidates = ({ key }) => key.startsWith('list');
    const write = track(client.execute(put('/a', 2), { invalidates }));
    await settle();
    expect(write.value).toEqual({ version: 2 });
    expect(log).toHaveBeenCalledWith(jasmine.any(TypeError));
    expect(server.log.at(-1)).toBe('GET /b');
    await ref.whenStable();
  });
});
