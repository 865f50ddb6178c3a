import { type Budget, Rank } from './budget';
import type { Budgets, Call } from './budgets';

export interface Waiter {
  readonly call: Call;
  /** When its task began. The later pages of a list keep the place of the first. */
  readonly since: number;
  /** Asked anew each time, since a user may come to wait for a poll. */
  rank(): Rank;
  go(): void;
}

/** While a poll has waited a whole window, it gets the turn after this many have jumped ahead. */
const MAX_OVERTAKES = 4;

/** The requests that wait for one budget, and whose turn it is. */
export class Queue {
  readonly waiters = new Set<Waiter>();
  readonly #budget: Budget;
  readonly #budgets: Budgets;
  #overtakes = 0;

  constructor(budget: Budget, budgets: Budgets) {
    this.#budget = budget;
    this.#budgets = budgets;
  }

  /** Removes the waiter that may go now, or else says when to look again. */
  take(now: number): Waiter | number {
    if (!this.waiters.size) return Infinity;
    const pausedUntil = this.#budgets.pausedUntil(this.#budget);
    if (pausedUntil > now) return pausedUntil;

    let lookAt = Infinity;
    const firstByRank: (Waiter | undefined)[] = [];
    for (const waiter of this.waiters) {
      const heldUntil = this.#budgets.heldUntil(waiter.call);
      const rank = waiter.rank();
      if (heldUntil > now) lookAt = Math.min(lookAt, heldUntil);
      else if (waiter.since < (firstByRank[rank]?.since ?? Infinity)) firstByRank[rank] = waiter;
    }
    const first = firstByRank.find((waiter) => waiter);
    if (!first) return lookAt;
    const readyAt = this.#budget.readyAt(first.rank(), now);
    if (readyAt > now) return Math.min(lookAt, readyAt);

    const starving = firstByRank
      .slice(first.rank() + 1, Rank.gamble)
      .filter((waiter) => waiter && waiter.since + this.#budget.window < now)
      .sort((a, b) => a!.since - b!.since)[0];
    const next = starving && this.#overtakes >= MAX_OVERTAKES ? starving : first;
    this.#overtakes = starving && next === first ? this.#overtakes + 1 : 0;
    this.waiters.delete(next);
    return next;
  }
}
