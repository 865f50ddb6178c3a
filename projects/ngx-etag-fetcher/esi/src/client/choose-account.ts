import type { AuthProvider } from 'ngx-etag-fetcher';
import type { ɵCall } from 'ngx-etag-fetcher/openapi';
import type { SsoService } from 'ngx-etag-fetcher/sso';

/** Who makes a call: `null` is nobody, and `undefined` the app's `AuthProvider`. */
export function chooseAccount(
  { operation, parameters, options }: ɵCall,
  character: number | undefined,
  sso: () => SsoService | null,
): AuthProvider | null | undefined {
  // A token would only move a public route into another bucket, and split its cache by user.
  if (!operation.scopes) return null;
  if (options.auth !== undefined) return options.auth;
  if (character !== undefined && !sso()) {
    throw new TypeError('the option "character" needs provideEveSso(); without it, pass "auth"');
  }
  // Further down a path, a character_id names the subject of the question, not who asks.
  const isOwnRoute = operation.path.startsWith('/characters/{character_id}');
  const id = character ?? (isOwnRoute ? parameters.path?.['character_id'] : undefined);
  return id === undefined ? undefined : sso()?.authFor(`${id}`);
}
