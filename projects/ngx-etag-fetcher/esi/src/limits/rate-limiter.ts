import type { ɵEngine } from 'ngx-etag-fetcher';
import { Subject } from 'rxjs';
import type { Answer } from './answer';
import type { Budget, EsiBudget } from './budget';
import { Budgets, type Flight } from './budgets';
import { Queue, type Waiter } from './queue';

/** A request's place with the limiter, from its wait to its answer. */
export interface Ticket {
  /** Reports the answer or, without one, that the request was given up. Only the first counts. */
  end(answer?: Answer): void;
}

interface Lane {
  queue: Queue;
  isServing?: boolean;
  due: number;
  run(): void;
}

/** Tabs learn of the same free token at the same time, and must not all take it. */
const WAKE_SPREAD = 200;

/** Holds each request until its budget has room. */
export class RateLimiter {
  readonly budgets = new Budgets();
  /** This app's own requests, as they leave and as they end. */
  readonly flights$ = new Subject<{ flight: Flight; answer?: Answer }>();
  /** Emits when `report` may have changed, other than by the passing of time. */
  readonly changes$ = new Subject<void>();
  readonly #engine: ɵEngine;
  readonly #lanes = new Map<Budget, Lane>();
  #revision = 0;

  constructor(engine: ɵEngine) {
    this.#engine = engine;
    engine.scope.add(() => {
      for (const lane of this.#lanes.values()) engine.scheduler.schedule(lane, Infinity);
    });
  }

  /** Calls `request.go` when it may be sent, which may be before this returns. */
  enter(request: Omit<Waiter, 'go'> & { go(ticket: Ticket): void }): Ticket {
    const { budgets } = this;
    let flight: Flight | undefined;
    let hasEnded = false;
    const waiter: Waiter = {
      ...request,
      go: () => {
        flight = budgets.start(request.call, this.#engine.now());
        this.flights$.next({ flight });
        request.go(ticket);
      },
    };
    const ticket: Ticket = {
      end: (answer = {}) => {
        if (hasEnded) return;
        hasEnded = true;
        if (flight) {
          budgets.end(flight, answer, this.#engine.now());
          this.flights$.next({ flight, answer });
        } else {
          for (const { queue } of this.#lanes.values()) queue.waiters.delete(waiter);
        }
        this.review(flight?.budget ?? budgets.budgetOf(request.call));
      },
    };
    const budget = budgets.budgetOf(request.call);
    this.#laneOf(budget).queue.waiters.add(waiter);
    this.review(budget);
    return ticket;
  }

  /** Sends what may go now, after a change to one budget or to any. */
  review(changed?: Budget): void {
    if (this.#revision !== this.budgets.revision) {
      this.#revision = this.budgets.revision;
      this.#regroup();
    } else if (changed) {
      return this.#laneOf(changed).run();
    }
    for (const lane of [...this.#lanes.values()]) lane.run();
    this.changes$.next();
  }

  report(now: number): EsiBudget[] {
    return this.#all().map((budget) => {
      const { name, limit, window, inFlight } = budget;
      const pausedUntil = this.budgets.pausedUntil(budget);
      const [group = name, character] = name.split(/ (.*)/);
      return {
        name,
        group,
        character,
        limit,
        remaining: budget.remaining(now),
        window,
        inFlight,
        waiting: this.#lanes.get(budget)?.queue.waiters.size ?? 0,
        pausedUntil: pausedUntil > now ? pausedUntil : undefined,
      };
    });
  }

  /** When time alone next changes the report. */
  reportChangesAt(now: number): number {
    const times = this.#all().flatMap((budget) => [
      budget.refillsAt(now),
      this.budgets.pausedUntil(budget),
    ]);
    return Math.min(...times.filter((time) => time > now));
  }

  #all(): Budget[] {
    return [this.budgets.errors, ...this.budgets.buckets.values()];
  }

  #laneOf(budget: Budget): Lane {
    const known = this.#lanes.get(budget);
    if (known) return known;
    const queue = new Queue(budget, this.budgets);
    const lane: Lane = { queue, due: Infinity, run: () => this.#serve(lane) };
    this.#lanes.set(budget, lane);
    return lane;
  }

  #serve(lane: Lane): void {
    const engine = this.#engine;
    // Answers can be synchronous, and a long queue of them must not overflow the stack.
    if (engine.scope.closed || lane.isServing) return;
    lane.isServing = true;
    let next: Waiter | number;
    try {
      while (typeof (next = lane.queue.take(engine.now())) !== 'number') next.go();
    } finally {
      lane.isServing = false;
    }
    engine.scheduler.schedule(lane, next + WAKE_SPREAD * engine.environment.random());
    this.changes$.next();
  }

  #regroup(): void {
    for (const { queue } of [...this.#lanes.values()]) {
      for (const waiter of [...queue.waiters]) {
        queue.waiters.delete(waiter);
        this.#laneOf(this.budgets.budgetOf(waiter.call)).queue.waiters.add(waiter);
      }
    }
  }
}
