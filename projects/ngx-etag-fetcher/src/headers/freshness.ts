import type { HttpHeaders } from '@angular/common/http';
import { parseCacheControl, parseSeconds } from './cache-control';
import { type CacheWindow, type OriginClock, observeWindow } from './clock-offset';
import { headerValue } from './header-text';
import { parseHttpDate } from './http-date';

export interface Freshness {
  /**
   * Milliseconds from arrival to expiry: negative if it arrived expired, 0 if the server wants
   * every use revalidated, and undefined if it named no lifetime.
   */
  lifetime?: number;
  /** The whole lifetime, before any age is taken off, where the headers tell it. */
  fullLifetime?: number;
  window?: CacheWindow;
}

/** Freshness for a private cache (RFC 9111 §4.2), with no heuristics. Updates `clock`. */
export function readFreshness(
  headers: HttpHeaders,
  now: number,
  clock: OriginClock,
  previous?: CacheWindow,
): Freshness {
  const date = (name: string): number | undefined => parseHttpDate(headers.get(name), now);
  const directives = parseCacheControl(headerValue(headers, 'cache-control'));
  if (directives.has('no-store') || directives.has('no-cache')) return { lifetime: 0 };

  let fullLifetime: number;
  if (directives.has('max-age')) {
    fullLifetime = parseSeconds(directives.get('max-age')) ?? 0;
  } else {
    if (!headers.has('expires')) return {};
    const expires = date('expires');
    if (expires === undefined) return { lifetime: 0 };
    const sent = date('date');
    if (sent === undefined) {
      const window = observeWindow(clock, previous, expires, date('last-modified'), now);
      return { lifetime: expires - now - clock.offset || -1, window };
    }
    fullLifetime = expires - sent || -1;
  }
  // The RFC's "apparent age" compares Date with our clock, which may be hours off.
  const age = parseSeconds(headers.get('age')?.split(',')[0]!.trim()) ?? 0;
  return { lifetime: fullLifetime && (fullLifetime - age || -1), fullLifetime };
}
