import type { HttpHeaders } from '@angular/common/http';
import { parseSeconds } from './cache-control';
import { parseHttpDate } from './http-date';

/** At least 1 s after the first failure, doubling to at most 60 s. `random` is in [0, 1). */
export function backoff(earlierFailures: number, random: number): number {
  return Math.min(1000 * 2 ** earlierFailures, 48_000) * (1 + random / 4);
}

/** The wait that `Retry-After` asks for, in milliseconds. */
export function readRetryAfter(headers: HttpHeaders, serverNow: number): number | undefined {
  const text = headers.get('retry-after');
  const until = parseHttpDate(text, serverNow);
  return until === undefined
    ? parseSeconds(text?.trim())
    : Math.max(0, until - (parseHttpDate(headers.get('date'), serverNow) ?? serverNow));
}
