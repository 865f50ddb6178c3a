import { backoff } from '../headers/backoff';
import type { EtagFetcherError } from '../model/etag-fetcher-error';
import type { EntryInfo } from '../model/options';
import type { Content, PageProgress } from './content';
import type { Engine } from './engine';
import { Load, type Need } from './load';
import { freshFor, lifetimeOf, pollAfter } from './poll-time';
import type { Job } from './scheduler';
import { identityOf } from './session';
import type { Settings, Target } from './target';
import type { View } from './view';

const SLOW_RETRY = 300_000;

/** What became of a demand: met by the cache, decided by the load's end, or to be made again then. */
export type Outcome = 'cached' | 'pending' | 'deferred';

/** One resource for one identity: its content, and when to ask for it. Equal requests share one. */
export class Feed implements Job, EntryInfo {
  readonly engine: Engine;
  readonly id: string;
  readonly who: string;
  /** Those of the view that came first. Use only what is part of the id. */
  readonly target: Target;
  readonly settings: Settings;
  /** The engine's count of evictions when this feed was made. */
  readonly epoch: number;
  /** Replaced when one leaves, so that a subscriber may do so during a loop over it. */
  views: readonly View[] = [];
  due = Infinity;
  load?: Load;
  content?: Content;
  /** Shown in place of the content while a write is on its way. */
  override?: { raw: unknown };
  progress?: PageProgress;
  error?: EtagFetcherError;
  failures = 0;
  /** When to try again after a failure; 0 if there was none. */
  retryAt = 0;
  /** The end of the server's `Retry-After`. */
  blockedUntil = 0;
  /** The value should have been renewed by now, and was not. */
  isStale = false;
  /** A write or a reset has outdated the content. */
  isInvalid = false;
  /** A converter refused the content, or a reset voided it: its validators must not be sent. */
  isUnconverted = false;
  /** It came from elsewhere with no lifetime: it must be revalidated, though no write outdated it. */
  isUnconfirmed = false;
  #hasReported = false;
  #jitter = 0;

  constructor(engine: Engine, id: string, who: string, target: Target, settings: Settings) {
    this.engine = engine;
    this.id = id;
    this.who = who;
    this.target = target;
    this.settings = settings;
    this.epoch = engine.evictions;
  }

  get url(): string {
    return this.target.url;
  }

  get key(): string | undefined {
    return this.settings.key;
  }

  get cache(): string | undefined {
    return this.settings.cache;
  }

  get identity(): string | null {
    return identityOf(this.who);
  }

  get isWorthKeeping(): boolean {
    return (
      !!this.content &&
      this.settings.memory !== false &&
      !/^(cache-control:.*no-store|vary:.*\*)/im.test(this.content.response.headers)
    );
  }

  addView(view: View): void {
    // `push` reserves room for 16 more, which most feeds never need; copying many is quadratic.
    if (this.views.length < 16) this.views = this.views.concat(view);
    else (this.views as View[]).push(view);
  }

  /** Whether the content meets a need without a request. */
  satisfies(need: Need, settings: Settings): boolean {
    const now = this.engine.now();
    if (need === 'poll') return this.#nextPoll() > now;
    if (need === 'more') return !!this.content && !this.content.hasMore;
    if (this.#embargoEnd() > now) return true;
    const response = this.content?.response;
    return (
      need === 'fresh' &&
      !!response &&
      !this.isInvalid &&
      !this.isUnconverted &&
      !this.isUnconfirmed &&
      (now < response.receivedAt + freshFor(response, settings) ||
        (this.engine.isHydrating && this.content!.source === 'transfer'))
    );
  }

  /** A caller wants an answer now. */
  demand(need: Need, view: View): Outcome {
    const { load } = this;
    if (this.satisfies(need, view.settings)) return 'cached';
    if (load && (need === 'more') !== (load.need === 'more')) return 'deferred';
    // A load that has sent nothing may yet settle for the cache, or be waiting behind others.
    const mayJoin = load?.hasDispatched
      ? need !== 'force' || this.settings.neverEarly
      : load?.need === need;
    if (mayJoin) load!.isBackground = false;
    else if (this.blockedUntil <= this.engine.now()) this.#start(need, view, false);
    return 'pending';
  }

  /** A view has begun to poll. */
  watch(view: View): void {
    if (this.load) return;
    const due = this.#pollTime(view.settings);
    if (due <= this.engine.now()) {
      this.isStale = true;
      this.#start('poll', view, false);
    } else if (due < this.due) {
      this.#schedule(due);
      this.notify();
    } else if (due === Infinity && !this.views.some((other) => other !== view && other.polls)) {
      this.demand('fresh', view);
    }
  }

  /** A view wants less than before, or has left. */
  unwatch(): void {
    const { views } = this;
    if (!views.some((view) => view.polls)) {
      if (views.some((view) => view.isActive)) this.#schedule(Infinity);
      else this.stop();
      this.notify();
    }
    if (!views.length) this.engine.park(this);
  }

  /** The scheduler's call, and the page's when it becomes active again. */
  run(): void {
    if (this.satisfies('poll', this.settings)) return this.update();
    const isActive = this.engine.environment.isActive();
    const mayPoll = ({ polls, settings }: View): unknown =>
      polls && (isActive || settings.pollInBackground);
    const views = this.views.filter(mayPoll);
    const due = this.#nextPoll(views);
    if (due <= this.engine.now()) return this.#start('poll', views[0]!, true);
    this.#schedule(due);
    this.engine.setPaused(this, true);
    this.isStale = true;
    this.notify();
  }

  /** Takes content from a load, a store, a tab or the server's render. Call `update` next. */
  adopt(content: Content, isInvalid = false): void {
    for (const plugin of this.engine.plugins) plugin.adopting?.(this, content);
    this.content = content;
    this.error = undefined;
    this.retryAt = this.blockedUntil = 0;
    this.isInvalid = this.isStale = isInvalid;
    this.isUnconverted = this.isUnconfirmed = false;
    this.#jitter = this.engine.environment.random();
    for (const view of this.views) view.convert();
    if (this.isUnconverted) return;
    this.failures = 0;
    this.#hasReported = false;
  }

  /** Records a failed load. Call `update` next. */
  fail(error: EtagFetcherError): void {
    this.error = error;
    this.isStale = true;
    if (error.retryAfter)
      this.blockedUntil = Math.max(this.blockedUntil, this.engine.now() + error.retryAfter);
    this.#planRetry(error);
    if (!this.views.some((view) => view.hearsErrors)) this.report(error);
  }

  /** A view's converter has thrown. */
  refuse(error: EtagFetcherError): void {
    this.isUnconverted = true;
    if (this.retryAt) return;
    this.#planRetry(error);
    this.#schedule(this.#nextPoll());
  }

  /** Logs the first of a run of failures that nobody listens for. */
  report(error: EtagFetcherError): void {
    if (!this.#hasReported) console.error(error);
    this.#hasReported = true;
  }

  invalidate(): void {
    this.isInvalid = this.isStale = true;
    this.retryAt = this.blockedUntil;
    this.restart();
  }

  /** Drops the load that is out, and lets every view ask again. */
  restart(): void {
    this.stop();
    const { views } = this;
    // Until all have asked, a view must not take the missing load for a finished one.
    for (const view of views) view.deferDemands();
    for (const view of views) view.resume();
    this.update();
  }

  stop(): void {
    const { load } = this;
    this.load = undefined;
    load?.scope.unsubscribe();
    this.#schedule(Infinity);
  }

  /** Plans the next poll and tells the views. */
  update(): void {
    this.#schedule(this.#nextPoll());
    this.notify();
  }

  notify(): void {
    for (const plugin of this.engine.plugins) plugin.changed?.(this);
    for (const view of this.views) view.notify();
  }

  #start(need: Need, view: View, isBackground: boolean): void {
    if (this.engine.scope.closed) return;
    this.stop();
    this.load = new Load(this, view, need, isBackground);
    this.notify();
  }

  #schedule(due: number): void {
    const { engine } = this;
    engine.setPaused(this, false);
    engine.scheduler.schedule(
      this,
      this.load || engine.isServer || engine.scope.closed ? Infinity : due,
    );
  }

  #planRetry({ retryable }: EtagFetcherError): void {
    const delay = backoff(this.failures++, this.engine.environment.random());
    this.retryAt = Math.max(
      this.engine.now() + (retryable ? delay : SLOW_RETRY),
      this.blockedUntil,
    );
  }

  /** Until when `neverEarly` forbids a request. */
  #embargoEnd(): number {
    const response = this.content?.response;
    return response && this.settings.neverEarly && !this.isInvalid
      ? response.receivedAt + lifetimeOf(response, { lifetime: this.settings.lifetime })
      : 0;
  }

  #pollTime(settings: Settings): number {
    const response = this.content?.response;
    if (this.retryAt) return Math.max(this.retryAt, this.#embargoEnd());
    if (!response || this.isInvalid || this.isUnconfirmed) return 0;
    if (this.isUnconverted) return this.#embargoEnd();
    return response.receivedAt + pollAfter(response, settings, this.#jitter);
  }

  #nextPoll(views = this.views): number {
    return views.reduce(
      (due, view) => (view.polls ? Math.min(due, this.#pollTime(view.settings)) : due),
      Infinity,
    );
  }
}
