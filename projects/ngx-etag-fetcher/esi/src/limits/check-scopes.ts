import type { HttpRequest } from '@angular/common/http';
import { untracked } from '@angular/core';
import { EtagFetcherError, type ɵTask, ɵidentityOf } from 'ngx-etag-fetcher';
import type { SsoService } from 'ngx-etag-fetcher/sso';
import { OPERATION } from './describe-call';

/** Why ESI would refuse a request, if the accounts tell. A later login reloads what was refused. */
export function checkScopes(
  { url, context, headers }: HttpRequest<unknown>,
  { who }: ɵTask,
  sso: () => SsoService | null,
): EtagFetcherError | undefined {
  const scopes = context.get(OPERATION)?.scopes;
  const service = scopes && !headers.has('Authorization') && sso();
  if (!service) return undefined;
  const account = untracked(service.accounts).find(({ id }) => id === ɵidentityOf(who));
  // Somebody whom another provider vouches for, unlike the stand-in that `authFor` names.
  if (who && !account && !ɵidentityOf(who)?.startsWith('logged out: ')) return undefined;
  const missing = scopes.filter((scope) => !account?.scopes.includes(scope)).join(', ');
  if (account && !missing) return undefined;
  const reason = account
    ? `character ${account.id} has not granted the scope ${missing}`
    : `its character is not logged in${missing && `; it needs the scope ${missing}`}`;
  return new EtagFetcherError('request', url, reason, { retryable: false });
}
