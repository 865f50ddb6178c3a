import { Injectable, inject } from '@angular/core';
import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import { EtagClient } from 'ngx-etag-fetcher';
import * as oauth from 'oauth4webapi';
import { CONFIG, isText, misconfigured } from '../model/check-config';
import type { SsoIdentity } from '../model/config';
import { SsoError, toSsoError } from '../model/sso-error';
import type { StoredAccess } from '../store/stored-logins';
import { OAuthServer, TIMEOUT } from './oauth-server';
import type { TokenAnswer } from './token-answer';
import { type Expected, remoteKeys, verifyJwt } from './verify-jwt';

/** What a sound answer says. All but the access token may be left unsaid. */
export interface Grant extends Partial<SsoIdentity> {
  access: StoredAccess;
  refreshToken?: string;
}

/** Checks the token endpoint's answers, and finds out whose they are. */
@Injectable({ providedIn: 'root' })
export class GrantChecker {
  readonly #config = inject(CONFIG);
  readonly #server = inject(OAuthServer);
  readonly #scheduler = inject(EtagClient).ɵengine.scheduler;
  #keys?: JWTVerifyGetKey;

  check(answer: TokenAnswer): Promise<Grant> {
    const secrets = ['access_token', 'refresh_token', 'id_token'].map((name) => answer.body[name]);
    return new Promise<Grant>((resolve, reject) => {
      // `identify` may ask an API that never answers, while every tab waits for the lock.
      const cancel = this.#scheduler.after(TIMEOUT, () =>
        reject(new SsoError('unavailable', `The token was not checked within ${TIMEOUT} ms`)),
      );
      this.#check(answer).finally(cancel).then(resolve, reject);
    }).catch((cause: unknown) => {
      throw toSsoError(cause, 'token', 'The token was refused', secrets);
    });
  }

  async #check({ body, askedAt, serverTime }: TokenAnswer): Promise<Grant> {
    const { issuer, clientId, identify } = this.#config;
    const server = await this.#server.metadata();
    const verify = async (token: string, expected: Expected): Promise<JWTPayload> => {
      if (!server.jwks_uri) throw misconfigured('checking a token needs endpoints.jwks');
      this.#keys ??= remoteKeys(new URL(server.jwks_uri));
      return verifyJwt(token, this.#keys, expected, serverTime);
    };

    // Some servers send null or "" for what they leave out. An ID token means nothing with no issuer.
    const fields = Object.entries(body).filter(
      ([name, value]) => value !== null && value !== '' && (issuer || name !== 'id_token'),
    );
    const response = new Response(JSON.stringify(Object.fromEntries(fields)));
    // With no nonce to match, the answers to a code and to a refresh are checked alike.
    const tokens = await oauth.processRefreshTokenResponse(server, this.#server.client, response);
    const { access_token: accessToken, id_token: idToken, expires_in: seconds } = tokens;
    if (tokens.token_type !== 'bearer' || !/^[!-~]+$/.test(accessToken)) {
      throw new Error('it is not a bearer token that fits in a header');
    }
    if (idToken && server.jwks_uri) {
      await verify(idToken, { issuers: [server.issuer], audiences: [clientId] });
    }

    const idClaims = oauth.getValidatedIdTokenClaims(tokens);
    const verifyAccessToken = (expected: Expected): Promise<JWTPayload> =>
      verify(accessToken, expected);
    const identity = identify
      ? await identify({ accessToken, idClaims, verifyAccessToken })
      : idClaims && identityIn(idClaims);
    if (identify && !isText(identity?.id)) throw misconfigured('identify must give a string id');
    return {
      id: identity?.id,
      name: identity?.name,
      scopes: identity?.scopes ?? tokens.scope?.split(' ').filter(Boolean),
      access: { token: accessToken, at: askedAt, lifetime: seconds ? seconds * 1000 : undefined },
      refreshToken: tokens.refresh_token,
    };
  }
}

function identityIn(claims: oauth.IDToken): SsoIdentity {
  const names = [claims['name'], claims['preferred_username'], claims['email']];
  return { id: claims.sub, name: names.find(isText) };
}
