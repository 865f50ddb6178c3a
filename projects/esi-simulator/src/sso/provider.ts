import { randomUUID, type KeyObject } from 'node:crypto';
import Provider, { type JWK } from 'oidc-provider';
import { errorPage } from './consent-page';
import { memoryAdapter } from './memory-adapter';
import { pilotOf } from './pilots';
import type { SsoSettings } from './sso-settings';

export const CLIENT_ID = 'demo';
export const RESOURCE = 'urn:esi';
/** Added to every login and kept out of its tokens: oidc-provider refuses a login with no scope. */
export const BASE_SCOPE = 'character';
export const PATHS = {
  authorization: '/v2/oauth/authorize',
  token: '/v2/oauth/token',
  revocation: '/v2/oauth/revoke',
  jwks: '/oauth/jwks',
};

const LOOPBACK = /^http:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(\/|$)/;
const HOUR = 3600;
const YEAR = 365 * 24 * HOUR;

/** oidc-provider, set up to behave as EVE's sign-on does. It reads `settings` at each use. */
export function createProvider(issuer: string, key: KeyObject, settings: SsoSettings): Provider {
  const knownScopes = new Set<string>();
  const provider = new Provider(issuer, {
    adapter: memoryAdapter(),
    clients: [
      {
        client_id: CLIENT_ID,
        token_endpoint_auth_method: 'none',
        grant_types: ['authorization_code', 'refresh_token'],
        redirect_uris: ['http://127.0.0.1/callback'],
      },
    ],
    jwks: { keys: [{ ...(key.export({ format: 'jwk' }) as JWK), alg: 'RS256', use: 'sig' }] },
    cookies: { keys: [randomUUID()] },
    routes: PATHS,
    claims: { openid: ['sub', 'name'] },
    pkce: { methods: ['S256'], required: () => true },
    clientBasedCORS: (_, origin) => LOOPBACK.test(origin),
    issueRefreshToken: () => true,
    expiresWithSession: () => false,
    rotateRefreshToken: () => (settings.refreshToken ?? 'rotate') === 'rotate',
    ttl: {
      AccessToken: () => settings.accessTokenSeconds ?? 1200,
      IdToken: HOUR,
      Interaction: HOUR,
      Session: HOUR,
      Grant: YEAR,
      RefreshToken: YEAR,
    },
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, name: pilotOf(sub)?.name }),
    }),
    interactions: { url: (_, { uid }) => `/consent/${uid}` },
    renderError(context, { error, error_description: description }) {
      context.type = 'html';
      context.body = errorPage(description ?? error);
    },
    features: {
      devInteractions: { enabled: false },
      rpInitiatedLogout: { enabled: false },
      userinfo: { enabled: false },
      revocation: { enabled: true },
      resourceIndicators: {
        defaultResource: () => RESOURCE,
        useGrantedResource: () => true,
        getResourceServerInfo({ oidc }) {
          for (const scope of oidc.requestParamScopes) knownScopes.add(scope);
          return { scope: [...knownScopes].join(' '), accessTokenFormat: 'jwt' };
        },
      },
    },
    formats: {
      customizers: {
        jwt(_context, _token, jwt) {
          jwt.header = { typ: 'JWT' };
          jwt.payload = { ...eveClaims(jwt.payload), ...settings.claims };
          return jwt;
        },
      },
    },
  });
  // The demo and the tests run on whichever port is free.
  provider.Client.prototype.redirectUriAllowed = (uri) => LOOPBACK.test(uri);
  return provider;
}

export function visibleScopes(scope: unknown): string[] {
  return String(scope ?? '')
    .split(' ')
    .filter((name) => name && name !== BASE_SCOPE);
}

function eveClaims({ jti, sub, iat, exp, iss, scope }: Record<string, unknown>): object {
  const scopes = visibleScopes(scope);
  const scp = scopes.length > 1 ? scopes : scopes[0];
  const name = pilotOf(String(sub))?.name;
  return { jti, sub, iat, exp, iss, scp, name, azp: CLIENT_ID, aud: [CLIENT_ID, 'EVE Online'] };
}
