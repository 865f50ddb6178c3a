import * as oauth from 'oauth4webapi';
import { secureUrl } from '../model/check-config';
import type { SsoConfig } from '../model/config';
import { toSsoError } from '../model/sso-error';

/** `secureUrl` does this check in the library's place, and lets loopback through. */
export function requestOptions(signal: AbortSignal): oauth.DiscoveryRequestOptions {
  return { signal, [oauth.allowInsecureRequests]: true };
}

/** The server's metadata, with the app's own endpoints laid over it. */
export async function discover(
  { issuer, endpoints = {} }: SsoConfig,
  signal: AbortSignal,
): Promise<oauth.AuthorizationServer> {
  const found =
    endpoints.authorization && endpoints.token
      ? { issuer: issuer ?? endpoints.authorization }
      : await fetchMetadata(new URL(issuer!), signal);
  const pick = (name: keyof typeof endpoints, field: string): Record<string, string> => {
    const url = endpoints[name] ?? (found as Record<string, string | undefined>)[field];
    const isOptional = name === 'revocation' || name === 'jwks';
    return !url && isOptional ? {} : { [field]: secureUrl(url!, `the ${name} endpoint`).href };
  };
  return {
    id_token_signing_alg_values_supported: ['RS256', 'PS256', 'ES256', 'ES384', 'EdDSA'],
    ...found,
    ...pick('authorization', 'authorization_endpoint'),
    ...pick('token', 'token_endpoint'),
    ...pick('revocation', 'revocation_endpoint'),
    ...pick('jwks', 'jwks_uri'),
  };
}

async function fetchMetadata(issuer: URL, signal: AbortSignal): Promise<oauth.AuthorizationServer> {
  const ask = (algorithm: 'oidc' | 'oauth2'): Promise<Response> =>
    oauth.discoveryRequest(issuer, { ...requestOptions(signal), algorithm });
  // A 404 often lacks CORS headers, and then looks like a network error.
  const openId = await ask('oidc').catch(() => undefined);
  try {
    const isFound = openId?.ok && openId.headers.get('content-type')?.includes('json');
    return await oauth.processDiscoveryResponse(issuer, isFound ? openId! : await ask('oauth2'));
  } catch (cause) {
    throw toSsoError(cause, 'unavailable', `No metadata from ${issuer} (endpoints can be given)`);
  }
}
