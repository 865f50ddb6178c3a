import type { Environment } from '../platform/environment';

export interface Job {
  /** When it runs; `Infinity` while it is not scheduled. Only the scheduler writes it. */
  due: number;
  run(): void;
}

/** Timers stand still during sleep and overflow after 24 days, so the clock is read this often. */
const LONGEST_TIMER = 5000;

/** Runs every poll, retry and time-out of an engine on one timer. */
export class Scheduler {
  /** Latest first, so that the next job is popped off the end. */
  readonly #jobs: Job[] = [];
  readonly #host: { environment: Environment };
  #cancelTimer?: () => void;
  #timerDue = Infinity;

  constructor(host: { environment: Environment }) {
    this.#host = host;
  }

  /** Moves a job to `due`. `Infinity` cancels it. */
  schedule(job: Job, due: number): void {
    const jobs = this.#jobs;
    if (job.due === due) return;
    if (job.due < Infinity) jobs.splice(jobs.indexOf(job, this.#positionOf(job.due)), 1);
    job.due = due;
    if (due < Infinity) jobs.splice(this.#positionOf(due), 0, job);
    this.#arm();
  }

  /** Runs `run` once after `delay`. Returns a function that cancels it. */
  after(delay: number, run: () => void): () => void {
    const job = { due: Infinity, run };
    this.schedule(job, this.#host.environment.now() + delay);
    return () => this.schedule(job, Infinity);
  }

  #positionOf(due: number): number {
    let low = 0;
    for (let high = this.#jobs.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.#jobs[middle]!.due > due) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #arm(): void {
    const next = this.#jobs.at(-1)?.due ?? Infinity;
    // A timer that fires too soon does no harm, and is cheaper than a new one.
    if (next < Infinity && next >= this.#timerDue) return;
    this.#cancelTimer?.();
    this.#timerDue = Infinity;
    if (next === Infinity) return;
    const { environment } = this.#host;
    const now = environment.now();
    const delay = Math.min(Math.max(Math.ceil(next - now), 0), LONGEST_TIMER);
    this.#timerDue = now + delay;
    this.#cancelTimer = environment.setTimer(() => this.#runDueJobs(), delay);
  }

  #runDueJobs(): void {
    const now = this.#host.environment.now();
    try {
      while ((this.#jobs.at(-1)?.due ?? Infinity) <= now) {
        const job = this.#jobs.pop()!;
        job.due = Infinity;
        job.run();
      }
    } finally {
      this.#timerDue = Infinity;
      this.#arm();
    }
  }
}
