import { Injectable, inject } from '@angular/core';
import { EtagClient } from 'ngx-etag-fetcher';
import * as oauth from 'oauth4webapi';
import { CONFIG } from '../model/check-config';
import { SsoError, toSsoError } from '../model/sso-error';
import { discover, requestOptions } from './discover';
import { type TokenAnswer, readTokenAnswer, refusal } from './token-answer';
import { WRONG_CLOCK } from './verify-jwt';

/** Long, since giving up on a refresh whose answer is on its way loses the login. */
export const TIMEOUT = 60_000;

/** The requests to the sign-on server. They bypass `HttpClient`, so no interceptor logs them. */
@Injectable({ providedIn: 'root' })
export class OAuthServer {
  readonly #config = inject(CONFIG);
  readonly #engine = inject(EtagClient).ɵengine;
  #metadata?: Promise<oauth.AuthorizationServer>;
  readonly client: oauth.Client = {
    client_id: this.#config.clientId,
    [oauth.clockTolerance]: WRONG_CLOCK,
  };

  metadata(): Promise<oauth.AuthorizationServer> {
    return (this.#metadata ??= this.#inTime((signal) => discover(this.#config, signal)).catch(
      (error: unknown) => {
        this.#metadata = undefined;
        throw error;
      },
    ));
  }

  /** Trades the code in a callback, whose `state` the caller has matched, for tokens. */
  async redeem(
    callback: URLSearchParams,
    redirectUri: string,
    verifier: string,
  ): Promise<TokenAnswer> {
    const secrets = [callback.get('code'), verifier];
    const error = callback.get('error');
    if (error) throw refusal(error, callback.get('error_description'), secrets);
    const server = await this.metadata();
    if (!this.#config.issuer) callback.delete('iss');
    let checked: URLSearchParams;
    try {
      checked = oauth.validateAuthResponse(server, this.client, callback, oauth.skipStateCheck);
    } catch (cause) {
      throw toSsoError(cause, 'refused', 'The callback is not valid', secrets);
    }
    return this.#askForTokens(secrets, (options) =>
      oauth.authorizationCodeGrantRequest(
        server,
        this.client,
        oauth.None(),
        checked,
        redirectUri,
        verifier,
        options,
      ),
    );
  }

  async refresh(token: string): Promise<TokenAnswer> {
    const server = await this.metadata();
    return this.#askForTokens([token], (options) =>
      oauth.refreshTokenGrantRequest(server, this.client, oauth.None(), token, options),
    );
  }

  /** Resolves with whether the server confirmed it. */
  revoke(token: string, type: 'refresh_token' | 'access_token'): Promise<boolean> {
    return this.#inTime(async (signal) => {
      const server = await this.metadata();
      const response = await oauth.revocationRequest(server, this.client, oauth.None(), token, {
        ...requestOptions(signal),
        additionalParameters: { token_type_hint: type },
        // People close the tab right after they log out.
        [oauth.customFetch]: (url, init) => fetch(url, { ...init, keepalive: true }),
      });
      return response.ok;
    }).catch(() => false);
  }

  #askForTokens(
    secrets: readonly unknown[],
    send: (options: { signal?: oauth.HttpRequestOptions<'POST'>['signal'] }) => Promise<Response>,
  ): Promise<TokenAnswer> {
    const askedAt = Date.now();
    return this.#inTime(async (signal) =>
      readTokenAnswer(await send(requestOptions(signal)), askedAt, secrets),
    ).catch((cause: unknown) => {
      const what = 'The token endpoint cannot be reached, or CORS refuses it';
      throw toSsoError(cause, 'unavailable', what, secrets);
    });
  }

  #inTime<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const limit = new AbortController();
    const cancel = this.#engine.scheduler.after(TIMEOUT, () =>
      limit.abort(new SsoError('unavailable', `No answer from sign-on within ${TIMEOUT} ms`)),
    );
    return work(limit.signal).finally(cancel);
  }
}
