import { PLATFORM_ID } from '@angular/core';
import { provideSso, ssoGuard, ssoInterceptor } from 'ngx-etag-fetcher/sso';
import { firstValueFrom } from 'rxjs';
import { provideEveSso } from '../../esi/src/sso';
import { realApp, realSimulator } from '../../test/support/real-app';
import { API, virtualApp } from '../../test/support/virtual-world';
import { ISSUER, LIFETIME, virtualSso } from './virtual-sso';

describe('set-up of single sign-on', () => {
  const sound = { issuer: ISSUER, clientId: 'app', redirectUri: '/callback', apiOrigins: [API] };

  for (const [change, message] of [
    [{ clientId: '' }, /clientId/],
    [{ redirectUri: undefined }, /redirectUri/],
    [{ issuer: undefined }, /an issuer, or endpoints/],
    [{ issuer: 'http://sso.test' }, /issuer must be an https URL/],
    [{ endpoints: { token: 'javascript:1' } }, /token must be an https URL/],
    [{ scopes: 'a b' }, /scopes must be an array/],
    [{ scopes: ['a b'] }, /one scope in each string/],
    [{ apiOrigins: API }, /apiOrigins must be an array/],
    [{ apiOrigins: [`${API}/v1`] }, /takes origins/],
    [{ apiOrigins: ['https://*.test'] }, /apiOrigins/],
    [{ apiOrigins: ['http://api.test'] }, /https/],
  ] as const) {
    it(`refuses ${JSON.stringify(change)}`, async () => {
      spyOn(console, 'error');
      const providers = [provideSso({ ...sound, ...(change as object) })];
      await expectAsync(virtualApp({ providers })).toBeRejectedWithError(message);
    });
  }

  it('refuses to return from a login to another origin', async () => {
    const { sso } = await virtualSso();
    const { origin, host } = location;
    for (const returnTo of [
      '//other.test',
      '/\\other.test',
      `${origin}@other.test/`,
      `https://${host}/`,
      `blob:${origin}/1`,
      'javascript:1',
    ]) {
      await expectAsync(sso.login({ returnTo })).toBeRejectedWithError(/returnTo must be a page/);
    }
  });

  it('says how to mend a missing provideSso', async () => {
    const { http } = await virtualApp({ interceptors: [ssoInterceptor] });
    await expectAsync(firstValueFrom(http.get(API))).toBeRejectedWithError(/add provideSso/);
  });

  it('says once how to mend a missing interceptor, and nothing if it is there', async () => {
    const report = spyOn(console, 'error');
    const sim = await realSimulator();
    for (const interceptors of [[ssoInterceptor], []]) {
      const providers = [provideSso({ ...sound, apiOrigins: [sim.url] })];
      const { http, client } = await realApp('fetch', { providers, interceptors });
      await firstValueFrom(http.get(`${sim.url}/status`));
      await client.watch(`${sim.url}/status`).fetch();
      expect(report.calls.count()).toBe(interceptors.length ? 0 : 1);
    }
    expect(report.calls.argsFor(0)[0]).toContain('withInterceptors([ssoInterceptor])');
  });

  it("has EVE's addresses in the preset", async () => {
    const { tab, store, key, clock } = await virtualSso({ provide: provideEveSso });
    const { get } = await tab({
      issuer: undefined,
      endpoints: undefined,
      apiOrigins: undefined,
      store: { ...store, read: () => store.read(key) },
    });
    // Both backends are stand-ins here: no request leaves the page.
    expect(await get('https://esi.evetech.net/status')).toBe('access-ann-0');
    await clock.advance(LIFETIME);
    await get('https://esi.evetech.net/status');
    expect((fetch as jasmine.Spy).calls.argsFor(0)[0]).toBe(
      'https://login.eveonline.com/v2/oauth/token',
    );
  });

  it('knows nobody on the server', async () => {
    const providers = [{ provide: PLATFORM_ID, useValue: 'server' }];
    const { sso, get, run } = await virtualSso({ providers });
    expect([sso.accounts(), await get()]).toEqual([[], 'nobody']);
    expect(await run(() => ssoGuard()(null, { url: '/' }))).toBeFalse();
    await expectAsync(sso.login()).toBeRejectedWithError(/only in a browser/);
  });
});

describe('apiOrigins', () => {
  it('are matched as parsed URLs', async () => {
    const { get } = await virtualSso();
    for (const url of ['https://API.test:443/a', 'https://api.test', 'https://x@api.test?a']) {
      expect(await get(url))
        .withContext(url)
        .toBe('access-ann-0');
    }
    for (const url of [
      'https://api.test.other.test/',
      'https://api.test@other.test/',
      'https://other.test\\@api.test/',
      'https://other.test/https://api.test/',
      'https://sub.api.test/',
      'https://api.test:8443/',
      'http://api.test/',
      'blob:https://api.test/1',
      '/relative',
      'https://',
    ]) {
      expect(await get(url))
        .withContext(url)
        .toBe('nobody');
    }
  });
});
