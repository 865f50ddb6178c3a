import type { Answer, Policy } from './answer';
import { BLIND_REQUESTS, type Budget, MARGIN, Rank } from './budget';

export interface Spend {
  /** No earlier than the server counted it. */
  at: number;
  tokens: number;
  /** Spent by another client, or perhaps not at all: it may return at any time. */
  isGuess: boolean;
}

const USUAL_COST = 2;
const WORST_COST = 5;
/** The share that polls leave for the user. First loads leave half as much. */
const RESERVE = 0.1;
/** While guesses alone hold requests back, this many go in a window, to see what has returned. */
const PROBES = 15;

/** The tokens of one group and owner, over a sliding window. */
export class Bucket implements Budget {
  readonly name: string;
  limit: number;
  window: number;
  inFlight = 0;
  /** Oldest first. */
  spends: Spend[] = [];
  #hasAnswer = false;
  #probeAt = 0;
  #refusedAt = -Infinity;
  #lastSentAt = 0;
  #lastCost = USUAL_COST;

  constructor(name: string, { limit, window }: Policy) {
    this.name = name;
    this.limit = limit;
    this.window = window;
  }

  remaining(now: number): number {
    while (this.spends[0] && this.#returnOf(this.spends[0]) <= now) this.spends.shift();
    return Math.max(0, this.limit - total(this.spends));
  }

  refillsAt(now: number): number {
    const next = this.spends.find((spend) => this.#returnOf(spend) > now);
    return next ? this.#returnOf(next) : Infinity;
  }

  readyAt(rank: Rank, now: number): number {
    const { inFlight, limit } = this;
    if (!this.#hasAnswer && inFlight >= BLIND_REQUESTS) return Infinity;
    const remaining = this.remaining(now);
    const reserve = Math.floor((limit * RESERVE * Math.min(rank, Rank.poll)) / Rank.poll);
    const needed = Math.min(reserve + USUAL_COST, limit) + inFlight * WORST_COST;
    if (remaining < needed) {
      const roomAt = this.#roomAt(needed, this.spends);
      if (inFlight) return roomAt;
      const certain = this.spends.filter(({ isGuess }) => !isGuess);
      return Math.min(roomAt, Math.max(this.#probeAt, this.#roomAt(needed, certain)));
    }
    if (rank < Rank.poll || remaining > limit / 2) return 0;
    const gap = this.#lastCost * this.#timePerToken(remaining - reserve, now);
    return Math.min(this.#lastSentAt + gap, this.refillsAt(now));
  }

  send(now: number): void {
    this.inFlight++;
    this.#lastSentAt = now;
  }

  charge(answer: Answer, sentAt: number, now: number): void {
    const { status, bucket } = answer;
    this.remaining(now);
    if (status) this.#hasAnswer = true;
    if (status === undefined) return this.#spend(USUAL_COST, true, now);
    const cost = bucket?.cost ?? costOf(status);
    if (cost) this.#lastCost = cost;
    if (!bucket) return this.#spend(cost, false, now);

    const used = bucket.limit - bucket.remaining;
    if (answer.mayBeOld) {
      // A fresh answer would count all that we know to be spent, so this one cost nothing.
      const since = now - this.window * (1 - 1 / PROBES);
      const known = this.spends.filter(({ at, isGuess }) => !isGuess && at > since && at <= sentAt);
      if (used < total(known) + cost) return;
    } else {
      this.#forgive(used - cost, sentAt);
    }
    this.limit = bucket.limit;
    this.window = bucket.window;
    this.#spend(cost, false, now);
    this.#spend(used - total(this.spends), true, now);
    if (status === 429) this.#refusedAt = now;
    // Headers that may be old make requests go one by one, and stop them only if a 429 agrees.
    const isConfirmed = bucket.remaining < USUAL_COST && now < this.#refusedAt + this.window;
    if (answer.mayBeOld && !isConfirmed) return;
    this.#probeAt = now + (answer.retryAfter ?? this.window / PROBES);
  }

  /** Takes another tab's account of the window, if that is the fuller one. */
  adopt(spends: Spend[]): void {
    if (total(spends) > total(this.spends)) this.spends = spends;
  }

  #spend(tokens: number, isGuess: boolean, at: number): void {
    if (tokens > 0) this.spends.push({ at, tokens, isGuess });
  }

  /** The server had counted only `used` by `time`. The oldest go first, which errs on the safe side. */
  #forgive(used: number, time: number): void {
    const earlier = this.spends.filter(({ at }) => at <= time);
    let surplus = total(earlier) - used;
    if (surplus <= 0) return;
    for (const spend of earlier.sort((a, b) => +b.isGuess - +a.isGuess)) {
      const tokens = Math.min(spend.tokens, surplus);
      spend.tokens -= tokens;
      surplus -= tokens;
    }
    this.spends = this.spends.filter(({ tokens }) => tokens);
  }

  #roomAt(needed: number, spends: readonly Spend[]): number {
    let room = this.limit - total(spends);
    if (room >= needed) return 0;
    const last = spends.find(({ tokens }) => (room += tokens) >= needed);
    return last ? this.#returnOf(last) : Infinity;
  }

  /** The fastest steady pace at which `spare` lasts until more tokens return. */
  #timePerToken(spare: number, now: number): number {
    let slowest = 0;
    for (const spend of this.spends) {
      slowest = Math.max(slowest, (this.#returnOf(spend) - now) / spare);
      spare += spend.tokens;
    }
    return slowest;
  }

  #returnOf({ at }: Spend): number {
    return at + this.window + MARGIN;
  }
}

function total(spends: readonly Spend[]): number {
  return spends.reduce((sum, { tokens }) => sum + tokens, 0);
}

function costOf(status: number): number {
  if (!status || status === 420 || status === 429 || status >= 500) return 0;
  if (status >= 400) return WORST_COST;
  return status >= 300 ? 1 : USUAL_COST;
}
