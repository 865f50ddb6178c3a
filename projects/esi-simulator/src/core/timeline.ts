import type { Settings } from './settings';

/** With neither `pages` nor `rows`, the data moves on as it does at the end of a window. */
export interface Change {
  /** Edits rows on exactly this many pages of an X-Pages list, or on these pages. */
  pages?: number | number[];
  /** Resizes a list to this many rows. */
  rows?: number;
  /** Waits until the resource has answered this many more requests: a turnover in mid-walk. */
  afterRequests?: number;
  /** Waits for the current window to end. */
  atNextWindow?: boolean;
}

/** All that a route needs, beside the seed, to work out its data. */
export interface DataState {
  /** How often the data has moved on as a whole. */
  generation: number;
  /** Counts changes of every kind. */
  revision: number;
  rows?: number;
  /** The `pages` of each change within this generation. */
  pageEdits: (number | number[])[];
}

/** One resource's cache window and data over time. Times are whole seconds on the injected clock. */
export class Timeline {
  readonly data: DataState = { generation: 0, revision: 0, pageEdits: [] };
  start: number;
  end: number;
  changedAt: number;

  private stuckBy = 0;
  private waiting: Change[] = [];

  /** @param stampsSnapshots whether clients tell its snapshots apart by `Last-Modified` */
  constructor(
    now: number,
    private length: number,
    private readonly stampsSnapshots: boolean,
  ) {
    this.start = this.changedAt = now;
    this.end = now + length;
  }

  /** Catches up with the clock, and with settings that changed since the last call. */
  advance(now: number, length: number, { frozen, expiredBySeconds = 0 }: Settings): void {
    if (length !== this.length || expiredBySeconds !== this.stuckBy) {
      this.length = length;
      this.stuckBy = expiredBySeconds;
      this.openWindow(this.stuckBy ? now - this.stuckBy - length : now);
      this.changedAt = Math.min(this.changedAt, this.start);
    }
    if (this.stuckBy || now < this.end) return;

    const windowsPassed = Math.floor((now - this.start) / length);
    this.openWindow(this.start + windowsPassed * length);
    if (!frozen) this.moveOn(windowsPassed);
    for (const change of this.takeWaiting(({ atNextWindow }) => !!atNextWindow)) this.apply(change);
  }

  schedule(change: Change, now: number): void {
    if (change.afterRequests || change.atNextWindow) this.waiting.push({ ...change });
    else this.turnOver(change, now);
  }

  countRequest(now: number): void {
    for (const change of this.waiting) if (change.afterRequests) change.afterRequests--;
    const due = this.takeWaiting((change) => !change.afterRequests && !change.atNextWindow);
    for (const change of due) this.turnOver(change, now);
  }

  /** Records a change that leaves the window as it is. */
  touch(now: number): void {
    this.data.revision++;
    this.changedAt = now;
  }

  private turnOver(change: Change, now: number): void {
    // HTTP dates have whole seconds, and two snapshots must never share one.
    const earliest = this.stampsSnapshots ? this.start + 1 : this.start;
    this.openWindow(this.stuckBy ? earliest : Math.max(now, earliest));
    this.apply(change);
  }

  private apply({ pages, rows }: Change): void {
    if (pages === undefined && rows === undefined) return this.moveOn(1);
    if (pages !== undefined) this.data.pageEdits.push(pages);
    if (rows !== undefined) this.data.rows = rows;
    this.touch(this.start);
  }

  private moveOn(generations: number): void {
    this.data.generation += generations;
    this.data.pageEdits = [];
    this.touch(this.start);
  }

  private openWindow(start: number): void {
    this.start = start;
    this.end = start + this.length;
  }

  private takeWaiting(isDue: (change: Change) => boolean): Change[] {
    const due = this.waiting.filter(isDue);
    this.waiting = this.waiting.filter((change) => !due.includes(change));
    return due;
  }
}
