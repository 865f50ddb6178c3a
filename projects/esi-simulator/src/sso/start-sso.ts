import { generateKeyPairSync, type KeyObject } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { KoaContextWithOIDC } from 'oidc-provider';
import type { Gate } from '../core/simulator';
import { listenOnLoopback, type LoopbackServer } from '../node/loopback';
import { serveConsent } from './consent';
import { pilotOf } from './pilots';
import { BASE_SCOPE, createProvider, PATHS } from './provider';
import type { SsoSettings } from './sso-settings';
import { TokenEndpoint, type Hold, type TokenFault, type TokenRequest } from './token-endpoint';
import { tokenGate } from './token-gate';

export interface SsoOptions extends SsoSettings {
  /** A free one by default. */
  port?: number;
}

/** A sign-on server. Its `url` is the issuer. */
export interface RunningSso extends LoopbackServer {
  /** For a simulator's `gates`: its private routes then check token and scope. */
  gate: Gate;
  configure(settings: SsoSettings): void;
  /** Private routes take every access token issued so far for expired. */
  expireTokens(): void;
  /** Ends a character's logins, as its owner can on the account page. */
  revoke(characterId: number): Promise<void>;
  /** The next request to the token endpoint gets this answer, and spends no token. */
  addFault(fault: TokenFault): void;
  /** Holds the next token request before it is read, or its answer after the rotation. */
  hold(stage: 'request' | 'answer'): Hold;
  tokenRequests(): TokenRequest[];
  issuedTokens(): string[];
  /** The character of each login that has not been revoked. */
  logins(): number[];
}

const OPENID_METADATA = '/.well-known/openid-configuration';
const OAUTH_METADATA = '/.well-known/oauth-authorization-server';

let sharedKey: KeyObject | undefined;

export async function startSso({ port, ...settings }: SsoOptions = {}): Promise<RunningSso> {
  const key = (sharedKey ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey);
  const server = await listenOnLoopback(serve, port);
  const provider = createProvider(server.url, key, settings);
  const endpoint = new TokenEndpoint(settings);
  const expired = new Set<string>();
  const logins = new Map<string, number>();
  provider.on('grant.saved', ({ jti, accountId }) => logins.set(jti, pilotOf(accountId)!.id));
  provider.on('grant.revoked', (_, grantId) => logins.delete(grantId));
  provider.use((context, next) =>
    context.path === PATHS.token && context.method === 'POST'
      ? endpoint.serve(context as KoaContextWithOIDC, next)
      : next(),
  );
  const serveOAuth = provider.callback();

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '/', server.url);
    const { pathname, searchParams } = url;
    // With no session, every login asks which pilot it is for.
    request.headers.cookie &&= request.headers.cookie.replace(/(^|; )_session[^;]*/g, '');
    if (pathname.startsWith('/consent/'))
      return serveConsent(provider, settings, request, response);
    if (pathname === OPENID_METADATA && !settings.openIdDiscovery) {
      return void response.writeHead(404).end();
    }
    if (pathname === OAUTH_METADATA) url.pathname = OPENID_METADATA;
    if (pathname === PATHS.authorization) {
      searchParams.set('scope', `${searchParams.get('scope') ?? ''} ${BASE_SCOPE}`.trim());
    }
    request.url = url.pathname + url.search;
    await serveOAuth(request, response);
  }

  return {
    ...server,
    gate: tokenGate(key, settings, expired),
    configure: (changes) => void Object.assign(settings, changes),
    expireTokens: () => endpoint.issued.forEach((token) => expired.add(token)),
    async revoke(characterId) {
      for (const [grantId, owner] of logins) {
        if (owner !== characterId) continue;
        logins.delete(grantId);
        await provider.Grant.adapter.destroy(grantId);
      }
    },
    addFault: (fault) => void endpoint.faults.push(fault),
    hold: (stage) => endpoint.hold(stage),
    tokenRequests: () => [...endpoint.requests],
    issuedTokens: () => [...endpoint.issued],
    logins: () => [...logins.values()],
  };
}
