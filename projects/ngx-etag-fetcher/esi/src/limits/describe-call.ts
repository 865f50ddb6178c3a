import { HttpContextToken, type HttpRequest } from '@angular/common/http';
import { ɵresolveUrl } from 'ngx-etag-fetcher';
import type { Operation } from 'ngx-etag-fetcher/openapi';
import type { Call } from './budgets';

/** On the requests of `EsiClient`: their descriptor. */
export const OPERATION = /* @__PURE__ */ new HttpContextToken<Operation | null>(() => null);

/** The path of a request below `baseUrl`, without a version. Undefined if it is not for ESI. */
export function esiPathOf(url: string, baseUrl: string): string | undefined {
  let target: URL;
  try {
    target = ɵresolveUrl(url);
  } catch {
    // Every request of the app comes by here. The backend has the better error for this one.
    return undefined;
  }
  const base = ɵresolveUrl(`${baseUrl}/`);
  if (target.origin !== base.origin || !target.pathname.startsWith(base.pathname)) return undefined;
  const path = target.pathname.slice(base.pathname.length - 1);
  return path.replace(/^\/(v\d+|latest|legacy|dev)(?=\/)/, '').replace(/\/$/, '');
}

/** `identity` is the account whose token the request has or will get, if that is known. */
export function describeCall(
  { method, context, headers }: HttpRequest<unknown>,
  path: string,
  identity: string | null,
): Call {
  const operation = context.get(OPERATION);
  const { rateLimit } = operation ?? {};
  const policy = rateLimit && {
    group: rateLimit.group,
    limit: rateLimit.maxTokens,
    window: rateLimit.windowSeconds * 1000,
  };
  const subject = subjectOf(headers.get('Authorization')) ?? identity;
  const named = /^\/characters\/(\d+)\/(?!portrait|corporationhistory)/.exec(path)?.[1];
  return {
    // None of ESI's fixed segments has a digit.
    route: `${method} ${path.replace(/[^/]*\d[^/]*/g, '*')}`,
    owner: named ?? characterOf(subject) ?? subject ?? '',
    policy: operation ? (policy ?? null) : undefined,
  };
}

/** The id in an account's name, such as `CHARACTER:EVE:90000001`. */
export function characterOf(account: string | null): string | undefined {
  return /^(?:CHARACTER:EVE:)?(\d+)$/.exec(account ?? '')?.[1];
}

/** Unverified, which does for choosing a bucket. */
function subjectOf(authorization: string | null): string | undefined {
  const payload = authorization?.split('.')[1];
  if (!payload) return undefined;
  try {
    const { sub } = JSON.parse(atob(payload.replaceAll('-', '+').replaceAll('_', '/')));
    return typeof sub === 'string' ? sub : undefined;
  } catch {
    return undefined;
  }
}
