import type { Answer, Policy } from './answer';
import { Bucket, type Spend } from './bucket';
import { type Budget, MARGIN } from './budget';
import { ErrorBudget } from './error-budget';

/** A request, as far as the limits care. Plain data. */
export interface Call {
  /** The method and the path, with `*` for each id. */
  route: string;
  /** The character whose token it carries; empty for none. */
  owner: string;
  /** The route's bucket by its descriptor, or `null` for none. A plain call does not know. */
  policy?: Policy | null;
}

/** A call that has been sent. */
export interface Flight {
  call: Call;
  budget: Budget;
  sentAt: number;
}

/** What a tab tells one that has just opened. */
export interface Snapshot {
  routes: [route: string, policy: Policy | null][];
  pauses: [name: string, until: number][];
  buckets: [name: string, policy: Policy, spends: Spend[]][];
  errors?: [left: number, resetAt: number];
}

const EVERYTHING = '*';
/** The pause after a 420 or a 429 that names none. */
const DEFAULT_PAUSE = 60_000;
/** How long the first call of an unknown route, which finds its group, holds back the others. */
const SCOUT_TIME = 5000;

/** All that is known of ESI's limits: which budget each route draws on, and what is paused. */
export class Budgets {
  readonly errors = new ErrorBudget();
  readonly buckets = new Map<string, Bucket>();
  /** Grows when a route turns out to draw on another budget than was thought. */
  revision = 0;
  readonly #routes = new Map<string, Policy | null>();
  readonly #pauses = new Map<string, number>();
  readonly #scouts = new Map<string, number>();

  budgetOf({ route, owner, policy }: Call): Budget {
    if (policy !== undefined && !this.#routes.get(route)) this.#learn(route, policy);
    const known = this.#routes.get(route);
    return known ? this.#bucket(`${known.group} ${owner}`.trim(), known) : this.errors;
  }

  /** Until when ESI has paused a whole budget. */
  pausedUntil({ name }: Budget): number {
    return Math.max(this.#pauses.get(EVERYTHING) ?? 0, this.#pauses.get(name) ?? 0);
  }

  /** Until when a call must wait for its own route, whatever is left of its budget. */
  heldUntil({ route, owner }: Call): number {
    if (!this.#pauses.size && !this.#scouts.size) return 0;
    return Math.max(this.#pauses.get(`${route} ${owner}`) ?? 0, this.#scouts.get(route) ?? 0);
  }

  start(call: Call, now: number): Flight {
    const budget = this.budgetOf(call);
    if (!this.#routes.has(call.route)) this.#scouts.set(call.route, now + SCOUT_TIME);
    budget.send(now);
    return { call, budget, sentAt: now };
  }

  end({ call, budget: expected, sentAt }: Flight, answer: Answer, now: number): void {
    const { status = 0, bucket, errors, retryAfter } = answer;
    const { route, owner } = call;
    expected.inFlight--;
    this.#scouts.delete(route);
    for (const [name, until] of this.#pauses) if (until <= now) this.#pauses.delete(name);

    // Headers outrank descriptors: ESI moves routes into buckets without a new compatibility date.
    if (bucket) this.#learn(route, bucket);
    else if (status && status < 400 && !this.#routes.has(route)) this.#learn(route, null);
    const budget = this.budgetOf(call);
    budget.charge(answer, sentAt, now);
    if (errors && budget !== this.errors) this.errors.charge(answer, sentAt, now);

    if (status === 420) {
      this.#pause(EVERYTHING, now + (errors?.resetIn ?? retryAfter ?? DEFAULT_PAUSE) + MARGIN);
    } else if (status === 429) {
      // Without rate headers it comes from a limit in the game server, which guards one route.
      this.#pause(bucket ? budget.name : `${route} ${owner}`, now + (retryAfter ?? DEFAULT_PAUSE));
    }
  }

  snapshot(now: number): Snapshot {
    const resetAt = this.errors.refillsAt(now);
    return {
      routes: [...this.#routes],
      pauses: [...this.#pauses],
      buckets: [...this.buckets].map(([name, { limit, window, spends }]) => [
        name,
        { group: name, limit, window },
        spends.map((spend) => ({ ...spend })),
      ]),
      errors: resetAt < Infinity ? [this.errors.remaining(now), resetAt] : undefined,
    };
  }

  /** Adds what another tab knows. `shift` turns its times into ours. */
  merge({ routes, pauses, buckets, errors }: Snapshot, shift: number): void {
    for (const [route, policy] of routes) if (!this.#routes.get(route)) this.#learn(route, policy);
    for (const [name, until] of pauses) this.#pause(name, until + shift);
    for (const [name, policy, spends] of buckets) {
      this.#bucket(name, policy).adopt(spends.map((spend) => ({ ...spend, at: spend.at + shift })));
    }
    if (errors) this.errors.adopt(errors[0], errors[1] + shift);
  }

  #learn(route: string, policy: Policy | null): void {
    if (this.#routes.get(route)?.group !== policy?.group) this.revision++;
    this.#routes.set(route, policy);
  }

  #bucket(name: string, policy: Policy): Bucket {
    let bucket = this.buckets.get(name);
    if (!bucket) this.buckets.set(name, (bucket = new Bucket(name, policy)));
    return bucket;
  }

  #pause(name: string, until: number): void {
    this.#pauses.set(name, Math.max(this.#pauses.get(name) ?? 0, until));
  }
}
