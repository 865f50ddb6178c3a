/** What is known of one origin's clock. */
export interface OriginClock {
  /** Server time minus ours. It errs low, so that polls err late. */
  offset: number;
  /** A lower bound of the offset that a `Last-Modified` proved, and when it did. */
  proven: number;
  provenAt: number;
  /** `Expires` marks shared cache windows, and does not slide along with each request. */
  hasWindows?: boolean;
}

/** One answer's `Expires`, with what the next answer for the same URL is compared to. */
export interface CacheWindow {
  expires: number;
  seenAt: number;
  /** The server still served this window after it had ended by our clock. */
  overran?: boolean;
  /** The offset suggested by the previous window, if that one overran too. */
  suspected?: number;
}

/** A proof lapses, because our clock may have jumped since. */
const PROOF_LIFETIME = 300_000;
/** HTTP dates are whole seconds, and requests take time. */
const ROUNDING = 1500;

/** Updates `clock` from an answer whose `Date` is hidden, and returns that answer's window. */
export function observeWindow(
  clock: OriginClock,
  previous: CacheWindow | undefined,
  expires: number,
  lastModified: number | undefined,
  now: number,
): CacheWindow {
  // A Last-Modified after Expires is a wrong file date, not a clock reading.
  const modified = lastModified! <= expires ? lastModified! : -Infinity;
  if (modified - now > clock.proven || now - clock.provenAt > PROOF_LIFETIME) {
    clock.proven = modified - now;
    clock.provenAt = now;
  }
  clock.offset = Math.max(clock.offset, clock.proven);

  const window: CacheWindow = { expires, seenAt: now };
  if (!previous) return window;
  const looksExpired = expires <= now + clock.offset;
  const step = expires - previous.expires;
  clock.hasWindows ||= Math.abs(step - (now - previous.seenAt)) > ROUNDING;
  if (step <= 0) return { ...previous, ...window, overran: looksExpired };

  // A new window has begun, so the server's clock is past the end of the old one.
  if (clock.hasWindows || modified >= previous.expires) {
    const bound = Math.max(Math.max(previous.expires, modified) - now, clock.proven);
    // One overrun may be a slow server. Two in a row are a clock that is a little fast.
    const suggested = looksExpired
      ? bound
      : previous.overran
        ? Math.max(bound, previous.suspected ?? Infinity)
        : Infinity;
    clock.offset = Math.min(clock.offset, suggested);
    if (previous.overran && suggested === Infinity) window.suspected = bound;
  }
  return window;
}
