import type { ɵLoad } from 'ngx-etag-fetcher';

/** Polls are spread over 600 ms, so the leader's is due within this much of a follower's. */
const GRACE = 750;
/** A leader that lets two questions pass is hung. One may be missed by a tab that was busy itself. */
const REPLY_TIME = 500;
const UNANSWERED_LIMIT = 2;
/** How often a leader that is loading is asked whether it is still alive. */
const BUSY_TIME = 2000;

/** A follower's load, held back until the leader supplies the content or gives up the lead. */
export class Turn {
  readonly load: ɵLoad;
  readonly ended: Promise<void>;
  readonly #want: () => void;
  readonly #takeOver: () => void;
  #resolve!: () => void;
  #cancelTimer?: () => void;
  #unanswered = 0;
  #isOver = false;

  constructor(load: ɵLoad, want: () => void, takeOver: () => void) {
    this.load = load;
    this.ended = new Promise((resolve) => (this.#resolve = resolve));
    this.#want = want;
    this.#takeOver = takeOver;
    // In step with the leader, the result comes without a word from us.
    if (load.isBackground && !load.feed.isStale) this.#after(GRACE, () => this.#ask());
    else this.#ask();
    load.scope.add(() => this.end());
  }

  get isWaiting(): boolean {
    return !this.#isOver;
  }

  /** The leader has answered, but not with what the load needs. */
  askAgain(): void {
    this.#unanswered = 0;
    if (this.isWaiting) this.#ask();
  }

  leaderIsBusy(): void {
    this.#unanswered = 0;
    this.#after(BUSY_TIME, () => {
      this.load.onWait();
      this.#ask();
    });
  }

  end(): void {
    this.#isOver = true;
    this.#cancelTimer?.();
    this.#resolve();
  }

  #ask(): void {
    if (this.#isOver) return;
    if (this.#unanswered++ < UNANSWERED_LIMIT) {
      this.#want();
      this.#after(REPLY_TIME, () => this.#ask());
    } else {
      this.#takeOver();
      this.end();
    }
  }

  #after(delay: number, run: () => void): void {
    this.#cancelTimer?.();
    if (!this.#isOver) this.#cancelTimer = this.load.engine.scheduler.after(delay, run);
  }
}
