import { Location } from '@angular/common';
import { inject } from '@angular/core';
import { EtagClient } from 'ngx-etag-fetcher';
import { CONFIG, checkScopes } from './model/check-config';
import { SsoError } from './model/sso-error';
import { Startup } from './session/startup';
import { SsoService } from './sso-service';

/**
 * A `canActivate` guard. Unless the active account is logged in with `scopes`, it starts a login
 * that comes back to the route.
 *
 * ```ts
 * { path: 'wallet', component: WalletPage, canActivate: [ssoGuard({ scopes: ['wallet'] })] }
 * ```
 */
export function ssoGuard({ scopes = [] }: { scopes?: readonly string[] } = {}): (
  route: unknown,
  state: { url: string },
) => Promise<boolean> {
  checkScopes(scopes);
  return async (_route, { url }) => {
    const sso = inject(SsoService);
    const startup = inject(Startup);
    const usual = inject(CONFIG).scopes ?? [];
    const returnTo = inject(Location).prepareExternalUrl(url);
    if (inject(EtagClient).ɵengine.isServer) return false;
    await sso.ready;

    const account = sso.active();
    const missing = scopes.filter((scope) => !account?.scopes.includes(scope));
    if (account && !account.needsLogin && !missing.length) return true;
    if (startup.isReturning) {
      const denial = new SsoError('denied', `The login did not grant ${missing.join(', ')}`);
      startup.error.update((error) => error ?? denial);
      return false;
    }
    // A login replaces the account's scopes, so it must ask for those that it has, too.
    const wanted = new Set([...usual, ...(account?.scopes ?? []), ...scopes]);
    await sso
      .login({ scopes: [...wanted], returnTo })
      .catch((error: SsoError) => startup.error.set(error));
    return false;
  };
}
