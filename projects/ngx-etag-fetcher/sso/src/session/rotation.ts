import { Injectable, inject } from '@angular/core';
import { EtagClient, ɵbackoff as backoff } from 'ngx-etag-fetcher';
import { isText } from '../model/check-config';
import { SsoError, needsLogin } from '../model/sso-error';
import { GrantChecker } from '../oauth/grant-checker';
import { OAuthServer } from '../oauth/oauth-server';
import type { StoredLogin, StoredLogins } from '../store/stored-logins';
import { Vault } from '../store/vault';

const LONGEST_WAIT = 3_600_000;
const NO_TOKENS = { access: undefined, refreshToken: undefined, backoff: undefined };

/** One refresh, from the request to the store. The caller holds the account's lock. */
@Injectable({ providedIn: 'root' })
export class Rotation {
  readonly #engine = inject(EtagClient).ɵengine;
  readonly #vault = inject(Vault);
  readonly #server = inject(OAuthServer);
  readonly #checker = inject(GrantChecker);

  /** `onStall` hears that the store refuses the new token, while this goes on trying. */
  async run(start: StoredLogin, onStall: (error: unknown) => void): Promise<void> {
    let login = start;
    try {
      if (!login.refreshToken) throw needsLogin(login.id);
      const answer = await this.#server.refresh(login.refreshToken);
      const refreshToken = answer.body['refresh_token'];
      // The old token is spent, so the new one is stored before any check can fail or take time.
      if (isText(refreshToken) && refreshToken !== login.refreshToken) {
        const { accounts } = await this.#insist(
          () => this.#amend(start, { refreshToken }),
          onStall,
        );
        login = { ...login, refreshToken };
        if (!accounts.some(({ id }) => id === login.id)) {
          return void this.#server.revoke(refreshToken, 'refresh_token');
        }
      }
      const grant = await this.#checker.check(answer);
      const { id = login.id, name = login.name, scopes = login.scopes, access } = grant;
      if (id !== login.id) throw needsLogin(login.id);
      await this.#amend(login, { name, scopes, access, backoff: undefined });
    } catch (error) {
      await this.#fail(login, error as SsoError);
    }
  }

  async #fail(
    login: StoredLogin,
    { kind, code, message, retryAfter = 0 }: SsoError,
  ): Promise<void> {
    if (kind === 'needs-login' || code === 'invalid_grant') {
      return void (await this.#amend(login, NO_TOKENS));
    }
    const failures = login.backoff?.failures ?? 0;
    const pause = backoff(failures, this.#engine.environment.random());
    const wait = Math.ceil(Math.max(pause, Math.min(retryAfter, LONGEST_WAIT)));
    const reason = `The token of account ${login.id} could not be refreshed. ${message}`;
    await this.#amend(login, { backoff: { at: Date.now(), wait, failures: failures + 1, reason } });
    throw new SsoError('unavailable', reason, { code, retryAfter: wait });
  }

  /** Changes nothing if a logout, a new login or another refresh has come between. */
  #amend(login: StoredLogin, change: Partial<StoredLogin>): Promise<StoredLogins> {
    const isSame = ({ loginId, refreshToken }: StoredLogin): boolean =>
      loginId === login.loginId && refreshToken === login.refreshToken;
    return this.#vault.update((stored) => {
      if (!stored.accounts.some(isSame)) return stored;
      const accounts = stored.accounts.map((each) =>
        isSame(each) ? { ...each, ...change } : each,
      );
      return { ...stored, accounts };
    });
  }

  /** To give up would release the lock, and the next tab would replay the spent token. */
  async #insist<T>(write: () => Promise<T>, onStall: (error: unknown) => void): Promise<T> {
    const { scope, scheduler, environment } = this.#engine;
    for (let failures = 0; ; failures++) {
      try {
        return await write();
      } catch (error) {
        if (scope.closed) throw error;
        onStall(error);
        const delay = backoff(failures, environment.random());
        await new Promise<void>((resolve) => scheduler.after(delay, resolve));
      }
    }
  }
}
