import { HttpClient, HttpContext, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { AuthProvider, etagInterceptor, ɵREQUEST_AUTH } from 'ngx-etag-fetcher';
import { BehaviorSubject, map, shareReplay } from 'rxjs';
import { record } from '../support/record';
import { UserAuth } from '../support/test-auth';
import { cachedApp } from './cached-app';

const cache = () => etagInterceptor({ urls: ['/api'] });
const provide = (useFactory: () => AuthProvider) => [{ provide: AuthProvider, useFactory }];
const bearer =
  (token: () => string): HttpInterceptorFn =>
  (request, next) =>
    next(request.clone({ setHeaders: { Authorization: `Bearer ${token()}` } }));

describe('who is asking, behind etagInterceptor', () => {
  it('is told by the headers of earlier interceptors', async () => {
    let token = 'ann';
    const log = spyOn(console, 'error');
    const { cost } = await cachedApp({ interceptors: [bearer(() => token), cache()] });
    expect([await cost(), await cost()]).toEqual([1, 0]);
    token = 'bob';
    expect(await cost()).toBe(1);
    expect(log).not.toHaveBeenCalled();
  });

  it('is told by identity$ for later ones, so that a new token costs nothing', async () => {
    const auth = new UserAuth('ann');
    const log = spyOn(console, 'error');
    const { cost } = await cachedApp({
      providers: provide(() => auth),
      interceptors: [cache(), bearer(() => auth.token!)],
    });
    await cost();
    auth.token = 'renewed';
    expect(await cost()).toBe(0);
    auth.signIn('bob');
    expect(await cost()).toBe(1);
    expect(log).not.toHaveBeenCalled();
  });

  it('is reported once as unknown, where a later interceptor adds credentials', async () => {
    const log = spyOn(console, 'error');
    const harmless: HttpInterceptorFn = (request, next) => next(request.clone());
    const { cost } = await cachedApp({ interceptors: [cache(), harmless, bearer(() => 'secret')] });
    await cost('/api/a');
    await cost('/api/b');
    expect(log).toHaveBeenCalledOnceWith(jasmine.stringContaining('Move etagInterceptor() after'));
    expect(log.calls.argsFor(0)[0]).not.toContain('secret');
  });

  it("gets no headers from the provider, nor EtagClient's entry, which had them", async () => {
    const { cost, client, server, settle } = await cachedApp({
      providers: provide(() => new UserAuth('ann')),
    });
    record(client.get('/api/a'));
    await settle();
    await cost();
    expect(server.requests.map(({ headers }) => headers['authorization'])).toEqual([
      'Bearer token-ann',
      undefined,
    ]);
  });

  it('can be set for one request', async () => {
    const { cost } = await cachedApp({ providers: provide(() => new UserAuth('ann')) });
    const context = new HttpContext().set(ɵREQUEST_AUTH, new UserAuth('bob'));
    const costs = [
      await cost(),
      await cost('/api/a', { context }),
      await cost('/api/a', { context }),
    ];
    expect(costs).toEqual([1, 1, 0]);
  });

  it('may be found out by a request that identity$ makes', async () => {
    class CookieAuth extends AuthProvider {
      override readonly identity$ = inject(HttpClient)
        .get('/api/b')
        .pipe(
          map(() => 'ann'),
          shareReplay(1),
        );
    }
    const { cost, get } = await cachedApp({ providers: provide(() => new CookieAuth()) });
    expect((await get()).response.body).toEqual({ n: 1 });
    expect([await cost(), await cost()]).toEqual([1, 0]);
  });

  it("may be found out by a request in the provider's constructor", async () => {
    class EagerAuth extends AuthProvider {
      override readonly identity$ = new BehaviorSubject<string | null>(null);
      readonly asking = inject(HttpClient)
        .get('/api/b')
        .subscribe(() => this.identity$.next('ann'));
    }
    const { injector, settle, cost } = await cachedApp({
      providers: provide(() => new EagerAuth()),
    });
    const auth = injector.get(AuthProvider) as EagerAuth;
    await settle();
    expect(auth.identity$.value).toBe('ann');
    expect([await cost(), await cost()]).toEqual([1, 0]);
  });
});
