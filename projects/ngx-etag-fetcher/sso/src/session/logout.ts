import { Injectable, inject } from '@angular/core';
import { OAuthServer } from '../oauth/oauth-server';
import { Vault } from '../store/vault';
import { Accounts } from './accounts';

/** Ends a login: in this tab at once, then in the store, then at the server. */
@Injectable({ providedIn: 'root' })
export class Logout {
  readonly #accounts = inject(Accounts);
  readonly #vault = inject(Vault);
  readonly #server = inject(OAuthServer);

  constructor() {
    this.#vault.loggedOutElsewhere$.subscribe((id) => void this.run(id).catch(() => undefined));
  }

  /** It does not wait for a refresh, which finds the login gone and revokes what it was given. */
  async run(id: string | undefined): Promise<boolean> {
    let login = this.#accounts.loginOf(id);
    if (!login) return false;
    this.#accounts.end(login);
    const removal = this.#vault.update(
      (stored) => {
        login = stored.accounts.find((each) => each.id === id) ?? login;
        const accounts = stored.accounts.filter((each) => each.id !== id);
        return { ...stored, active: stored.active === id ? undefined : stored.active, accounts };
      },
      { loggedOut: id },
    );
    // Tokens that the store would not let go of are all the more worth revoking.
    await removal.catch(() => undefined);
    const { refreshToken, access } = login;
    const isRevoked = refreshToken
      ? this.#server.revoke(refreshToken, 'refresh_token')
      : !!access && this.#server.revoke(access.token, 'access_token');
    await removal;
    return isRevoked;
  }
}
