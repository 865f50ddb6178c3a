import { backoff } from '../headers/backoff';
import type { CachedResponse } from './content';
import type { Settings } from './target';

/** Milliseconds from arrival to expiry, as `Freshness.lifetime`. */
export function lifetimeOf(response: CachedResponse, settings: Settings): number {
  return settings.immutable ? Infinity : (response.lifetime ?? settings.lifetime ?? 0);
}

/** How long after its arrival a response may be used without asking. */
export function freshFor(response: CachedResponse, settings: Settings): number {
  const lifetime = lifetimeOf(response, settings);
  const interval = intervalOf(lifetime, settings);
  if (lifetime) return Math.min(lifetime, interval);
  if (interval < Infinity) return interval;
  const hasCacheHeader = /^(cache-control|expires):/m.test(response.headers);
  return settings.freshWithoutHeaders && !hasCacheHeader ? Infinity : 0;
}

/** How long after its arrival a response is polled. `random` is in [0, 1). */
export function pollAfter(response: CachedResponse, settings: Settings, random: number): number {
  const lifetime = lifetimeOf(response, settings);
  const byHeaders =
    lifetime < 0
      ? backoff(response.overdue, random)
      : Math.max((lifetime || Infinity) + 100 + 600 * random, 1000);
  return Math.min(byHeaders, intervalOf(lifetime, settings));
}

function intervalOf(lifetime: number, settings: Settings): number {
  const isOverruled = settings.immutable || (settings.neverEarly && lifetime);
  return (!isOverruled && settings.refreshInterval) || Infinity;
}
