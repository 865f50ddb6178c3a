import type { Answer } from './answer';
import { BLIND_REQUESTS, type Budget, MARGIN, type Rank } from './budget';

/** The errors that each rank leaves unspent. */
const RESERVES = [5, 10, 20, 50] as const;
/** Two ends of a minute that are further apart than this belong to different minutes. */
const SAME_MINUTE = 10_000;

/** The errors left in ESI's current minute, for routes without a bucket. */
export class ErrorBudget implements Budget {
  readonly name = 'errors';
  readonly limit = 100;
  readonly window = 60_000;
  inFlight = 0;
  #left = 0;
  #resetAt = 0;
  /** What the last answer claimed. It may be old, so it only narrows the stream of requests. */
  #claimed?: number;

  remaining(now: number): number {
    return now < this.#resetAt ? this.#left : this.limit;
  }

  refillsAt(now: number): number {
    return now < this.#resetAt ? this.#resetAt : Infinity;
  }

  readyAt(rank: Rank, now: number): number {
    const reserve = RESERVES[rank];
    const width = this.#claimed === undefined ? BLIND_REQUESTS : this.#claimed - reserve;
    if (this.inFlight >= Math.max(1, width)) return Infinity;
    // Each request that is out may yet fail.
    return this.remaining(now) - this.inFlight > reserve ? 0 : this.refillsAt(now);
  }

  send(): void {
    this.inFlight++;
  }

  charge({ status, errors, mayBeOld }: Answer, _sentAt: number, now: number): void {
    if (!status) return;
    this.#claimed = errors?.remaining ?? this.limit;
    if (errors && !mayBeOld) {
      this.adopt(errors.remaining, now + errors.resetIn + MARGIN);
    } else if (status >= 400) {
      const resetAt = now < this.#resetAt ? this.#resetAt : now + this.window;
      this.adopt(Math.max(0, this.remaining(now) - 1), resetAt);
    }
  }

  /** Answers arrive out of order, so within one minute the lowest count is the latest. */
  adopt(left: number, resetAt: number): void {
    if (resetAt < this.#resetAt - SAME_MINUTE) return;
    this.#left = resetAt > this.#resetAt + SAME_MINUTE ? left : Math.min(this.#left, left);
    this.#resetAt = Math.max(this.#resetAt, resetAt);
  }
}
