import { etagInterceptor } from 'ngx-etag-fetcher';
import { ssoAccount, ssoInterceptor } from 'ngx-etag-fetcher/sso';
import { API } from '../../test/support/virtual-world';
import { LIFETIME, virtualSso } from './virtual-sso';

describe('plain requests behind etagInterceptor', () => {
  it('are cached for each account, through a refresh, until its logout', async () => {
    const report = spyOn(console, 'error');
    const { get, sso, backend, clock, settle } = await virtualSso({
      interceptors: [etagInterceptor({ urls: [API], immutable: true }), ssoInterceptor],
    });
    const asBob = () => get(undefined, { context: ssoAccount(sso.authFor('bob')) });
    expect([await get(), await asBob()]).toEqual(['access-ann-0', 'access-bob-0']);
    await clock.advance(LIFETIME);
    await settle(sso.getAccessToken());
    expect([await get(), backend.sent.length]).toEqual(['access-ann-0', 2]);
    sso.switchTo('bob');
    expect([await get(), backend.sent.length]).toEqual(['access-bob-0', 2]);
    expect(await get(undefined, { context: ssoAccount(null) })).toBe('nobody');

    await settle(sso.logout());
    expect([await get(), (await asBob()).kind]).toEqual(['access-ann-0', 'needs-login']);
    expect(report).not.toHaveBeenCalled();
  });
});
