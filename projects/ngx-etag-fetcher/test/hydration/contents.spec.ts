import {
  HTTP_TRANSFER_CACHE_ORIGIN_MAP,
  type HttpInterceptorFn,
  type HttpResponse,
} from '@angular/common/http';
import { AuthProvider, cursor, etagInterceptor, xPages } from 'ngx-etag-fetcher';
import { map } from 'rxjs';
import { record } from '../support/record';
import { HeaderAuth, UserAuth } from '../support/test-auth';
import { API } from '../support/virtual-world';
import { DocumentServer } from '../writes/document-server';
import { renderWorld } from './render';

interface Asker {
  auth?: AuthProvider;
  request?: object;
  cacheControl?: string;
}

const as = (auth: AuthProvider) => [{ provide: AuthProvider, useValue: auth }];

describe('what a render transfers', () => {
  const cases: [string, Asker, byDefault: boolean, optedIn: boolean][] = [
    ['a public response', {}, true, true],
    ["a named user's", { auth: new UserAuth('ann') }, false, true],
    ["an unnamed user's", { auth: new HeaderAuth('token-ann') }, false, false],
    ['one asked for with cookies', { request: { withCredentials: true } }, false, false],
    [
      'one asked for with a key',
      { request: { headers: { 'X-Api-Key': 'token-k' } } },
      false,
      false,
    ],
    ['one with a token in its URL', { request: { url: '/a?token=token-t' } }, false, false],
    ['a private one', { cacheControl: 'private, max-age=60' }, false, false],
    ['a no-store one', { cacheControl: 'no-store' }, false, false],
  ];
  for (const [name, { auth, request, cacheControl }, ...expected] of cases) {
    it(`${name}: ${expected[0]} by default, ${expected[1]} with includeSignedIn`, async () => {
      for (const includeSignedIn of [false, true]) {
        const api = new DocumentServer({ '/a': 'the-body' });
        if (cacheControl) api.headers['cache-control'] = cacheControl;
        const server = await renderWorld({ includeSignedIn }).server({
          server: api.handle,
          providers: auth && as(auth),
        });
        const data = record(server.client.watch({ url: '/a', ...request }).data$);
        const json = await server.finish();
        expect(data.values).toEqual(['the-body']);
        expect(json.includes('the-body')).toBe(expected[+includeSignedIn]);
        expect(json).not.toContain('token-');
      }
    });
  }

  it("hands a user's value to that user alone, and forgets it at logout", async () => {
    const world = renderWorld({ includeSignedIn: true });
    const api = new DocumentServer({ '/a': 'ann', '/b': 'ann' });
    const server = await world.server({ server: api.handle, providers: as(new UserAuth('ann')) });
    for (const url of ['/a', '/b']) record(server.client.get(url));
    const auth = new UserAuth('ann');
    const { client } = await world.browser(await server.finish(), { providers: as(auth) });
    expect(client.watch('/a', { auth: new UserAuth('bob') }).getValue()).toBeUndefined();
    expect(client.watch('/a').getValue()).toBe('ann');
    auth.signIn(null);
    auth.signIn('ann');
    for (const url of ['/a', '/b']) expect(client.watch(url).getValue()).toBeUndefined();
  });

  it('leaves out other headers, filtered entries, failures and what a write has outdated', async () => {
    const world = renderWorld({
      includeHeaders: ['X-Total'],
      filter: ({ url }) => !url.endsWith('/b'),
    });
    const api = new DocumentServer({
      '/a': 'kept',
      '/b': 'filtered',
      '/c': 'outdated',
      '/d': 'evicted',
    });
    Object.assign(api.headers, {
      'x-total': '7',
      'set-cookie': 'session',
      'x-backend': 'internal',
    });
    const server = await world.server({ server: api.handle });
    for (const url of ['/a', '/b', '/c', '/d', '/missing']) record(server.client.get(url));
    await world.clock.advance(100);
    server.client.execute('/c');
    server.client.evict('/d');
    const json = await server.finish();
    expect(json).toMatch(/x-total: 7.*kept/);
    expect(json).not.toMatch(/session|internal|filtered|outdated|evicted|missing/);
  });

  it('leaves out a body that JSON would not bring back', async () => {
    const reviveDates: HttpInterceptorFn = (request, next) =>
      next(request).pipe(
        map((event) => (event as HttpResponse<unknown>).clone({ body: [new Date(0)] })),
      );
    const server = await renderWorld().server({ interceptors: [reviveDates] });
    const data = record(server.client.watch(`${API}/status`).data$);
    expect(await server.finish()).toContain('"entries":[]');
    expect(data.values).toEqual([[new Date(0)]]);
  });

  it("includes the interceptor's entries", async () => {
    const world = renderWorld();
    const api = new DocumentServer({ '/a': 1 });
    api.headers = {};
    const options = { server: api.handle, interceptors: [etagInterceptor({ urls: ['/'] })] };
    const server = await world.server(options);
    record(server.http.get('/a'));
    const { http } = await world.browser(await server.finish(), options);
    expect(record(http.get('/a')).values).toEqual([1]);
  });

  it("takes the server's own origin for the browser's", async () => {
    const world = renderWorld();
    world.sim.defineRoute({ path: '/rows', pages: [[1], [2]] });
    const origins = {
      provide: HTTP_TRANSFER_CACHE_ORIGIN_MAP,
      useValue: { 'http://inside.test:81': API },
    };
    const server = await world.server({ providers: [origins] });
    record(server.client.get('http://inside.test:81/rows', { pages: xPages() }));
    const json = await server.finish();
    expect(json).not.toContain('inside');
    const { client } = await world.browser(json);
    expect(client.watch(`${API}/rows`, { pages: xPages() }).getValue()).toEqual([1, 2]);
  });
});

describe('a transferred paged list', () => {
  it('holds each row once, and revalidates page by page', async () => {
    const world = renderWorld();
    world.sim.defineRoute({ path: '/rows', pages: [['first'], ['second'], ['third']] });
    const server = await world.server();
    record(server.client.watch(`${API}/rows`, { pages: xPages() }).data$);
    const json = await server.finish();
    expect(json.match(/first|second|third/g)!.length).toBe(3);
    const { client, backend } = await world.browser(json);
    const rows = record(client.watch(`${API}/rows`, { pages: xPages() }).data$);
    await world.clock.advance(58_000);
    expect(backend.sent).toEqual([]);
    await world.clock.advance(5000);
    expect(backend.sent.map(({ status }) => status)).toEqual([304, 304, 304]);
    expect(rows.values).toEqual([['first', 'second', 'third']]);
  });

  it('goes on from its cursor', async () => {
    const world = renderWorld();
    world.sim.configure({ headers: { 'cache-control': 'max-age=60' } });
    const options = { pages: cursor({ initialPages: 1 }) };
    const server = await world.server();
    const rendered = record(
      server.client.watch<{ id: string }[]>(`${API}/freelance-jobs`, options).data$,
    );
    const json = await server.finish();
    expect(json.split(rendered.last[0].id).length).toBe(2);
    const { client, backend } = await world.browser(json);
    const jobs = client.watch<unknown[]>(`${API}/freelance-jobs`, options);
    expect([jobs.getValue(), jobs.hasMore]).toEqual([rendered.last, true]);
    const longer = jobs.loadMore();
    await world.clock.advance(100);
    expect((await longer).length).toBeGreaterThan(rendered.last.length);
    expect(backend.sent.map(({ request }) => request.url)).toEqual([
      jasmine.stringContaining('before='),
    ]);
  });
});
