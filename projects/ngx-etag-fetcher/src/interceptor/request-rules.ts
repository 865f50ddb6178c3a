import { HttpHeaders, type HttpRequest } from '@angular/common/http';
import type { CachedResponse } from '../engine/content';
import { parseCacheControl, parseSeconds } from '../headers/cache-control';
import { headerValue } from '../headers/header-text';

/** What a request asks of a cache (RFC 9111 §5.2.1). Times are in milliseconds. */
export interface RequestRules {
  noStore: boolean;
  noCache: boolean;
  onlyIfCached: boolean;
  maxAge: number;
  minFresh: number;
  /** Undefined if the response must be fresh. */
  maxStale: number | undefined;
}

/** A stored response, as the rules see it. */
export interface Candidate {
  response: CachedResponse;
  isFresh: boolean;
  /** Milliseconds until it expires; negative afterwards. */
  remaining: number;
  age: number;
}

/** Reads `Cache-Control`, `Pragma` and the fetch cache mode. */
export function readRules({ headers, cache }: HttpRequest<unknown>): RequestRules {
  const directives = parseCacheControl(headerValue(headers, 'cache-control'));
  const pragma = parseCacheControl(headers.has('cache-control') ? '' : headers.get('pragma'));
  const time = (name: string): number | undefined => parseSeconds(directives.get(name));
  const takesAnyAge =
    directives.get('max-stale') === '' || cache === 'force-cache' || cache === 'only-if-cached';
  return {
    noStore: directives.has('no-store') || cache === 'no-store',
    noCache:
      directives.has('no-cache') ||
      pragma.has('no-cache') ||
      time('max-age') === 0 ||
      cache === 'no-cache' ||
      cache === 'reload',
    onlyIfCached: directives.has('only-if-cached') || cache === 'only-if-cached',
    maxAge: time('max-age') ?? Infinity,
    minFresh: time('min-fresh') ?? 0,
    maxStale: takesAnyAge ? Infinity : time('max-stale'),
  };
}

/** Whether a stored response may be used without asking the server (RFC 9111 §4). */
export function allows(rules: RequestRules, candidate: Candidate): boolean {
  const { response, isFresh, remaining, age } = candidate;
  const headers = new HttpHeaders(response.headers);
  if (rules.noCache || age > rules.maxAge || headers.get('vary')?.includes('*')) return false;
  if (rules.minFresh && remaining < rules.minFresh) return false;
  if (isFresh) return true;
  const directives = parseCacheControl(headers.get('cache-control'));
  return (
    rules.maxStale !== undefined &&
    -remaining <= rules.maxStale &&
    !['must-revalidate', 'no-cache', 'no-store'].some((name) => directives.has(name))
  );
}

/** The time since the origin server made or confirmed a response (RFC 9111 §4.2.3). */
export function ageOf(response: CachedResponse, now: number): number {
  const { lifetime = 0, fullLifetime, headers, receivedAt } = response;
  // The stored `Age` may be an earlier answer's, where a 304 came without one.
  const onArrival =
    fullLifetime && lifetime > 0
      ? fullLifetime - lifetime
      : (parseSeconds(new HttpHeaders(headers).get('age')) ?? 0);
  return onArrival + now - receivedAt;
}
