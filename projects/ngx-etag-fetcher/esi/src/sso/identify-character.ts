import type { SsoGrant, SsoIdentity } from 'ngx-etag-fetcher/sso';

/** Checks one of EVE's access tokens, and reads the character from it. */
export async function identifyCharacter(
  grant: SsoGrant,
  issuer: string,
  clientId: string,
): Promise<SsoIdentity> {
  const host = issuer.replace(/^https?:\/\//, '');
  const { sub, name, scp } = await grant.verifyAccessToken({
    issuers: [issuer, `${issuer}/`, host, `${host}/`],
    audiences: [clientId, 'EVE Online'],
  });
  const id = /^CHARACTER:EVE:(\d+)$/.exec(String(sub))?.[1];
  if (!id) throw new Error('its subject is not a character');
  return {
    id,
    name: typeof name === 'string' ? name : undefined,
    // `scp` is an array, a string for one scope, and absent for none.
    scopes: [scp].flat().filter((scope) => typeof scope === 'string'),
  };
}
