import { Observable, type Subscriber } from 'rxjs';
import { type EtagFetcherError, toFetcherError } from '../model/etag-fetcher-error';
import { type ZoneLike, currentZone, runInZone } from '../platform/zone';
import type { Engine } from './engine';
import type { Feed, Outcome } from './feed';
import type { Need } from './load';
import { type Session, type SessionMember, UNRESOLVED } from './session';
import type { Settings, Target } from './target';

/** One of a view's observables: what it reads, and what subscribing to it means. */
export interface Channel<Selected = unknown> {
  select(view: View): Selected;
  /** Called when the selection has changed. By default it is emitted as it is. */
  emit?(subscriber: Subscriber<unknown>, selected: Selected): void;
  polls?: boolean;
  hearsErrors?: boolean;
}

/** A subscription to a channel, or a caller waiting for one answer. */
interface Listener {
  readonly subscriber: Subscriber<unknown>;
  readonly zone: ZoneLike | undefined;
  readonly channel?: Channel;
  readonly need?: Need;
  /** The last selection, or the caller's outcome. */
  last: unknown;
  /** It gets nothing until asynchronous headers have confirmed whose the value is. */
  isHeld?: boolean;
}

const NOTHING = {};

/** One fetcher's side of a feed: it follows the identity, converts, and emits. */
export class View implements SessionMember {
  readonly engine: Engine;
  readonly session: Session;
  readonly settings: Settings;
  target: Target;
  /** Kept while nobody listens, so that the value can be kept too. */
  feed?: Feed;
  /** A new box for each change, since the value itself may be anything. */
  box?: { value: unknown };
  /** The converter's failure on the feed's content. */
  ownError?: EtagFetcherError;
  polls = false;
  /** It polls, or a caller is waiting. */
  isActive = false;
  hearsErrors = false;
  #listeners: readonly Listener[] = [];
  #isAttached = false;
  #seen?: { raw: unknown };
  readonly #convert: (raw: unknown) => unknown;
  readonly #isEqual: (current: unknown, next: unknown) => boolean;

  constructor(
    engine: Engine,
    session: Session,
    target: Target,
    settings: Settings,
    convert: (raw: unknown) => unknown,
    isEqual: (current: unknown, next: unknown) => boolean,
  ) {
    this.engine = engine;
    this.session = session;
    this.target = target;
    this.settings = settings;
    this.#convert = convert;
    this.#isEqual = isEqual;
  }

  get isListenedTo(): boolean {
    return this.#listeners.length > 0;
  }

  /** The subscriptions that keep it polling. */
  get subscribers(): number {
    return this.#listeners.filter(({ channel }) => channel?.polls).length;
  }

  observe<T>(channel: Channel): Observable<T> {
    return new Observable((subscriber) => this.#listen(subscriber, channel, undefined));
  }

  /** Emits the value once `need` is met, or fails. */
  ask<T>(need: Need): Observable<T> {
    return new Observable((subscriber) => this.#listen(subscriber, undefined, need));
  }

  /** Catches up with the identity and the cache, without a request. */
  peek(): void {
    this.session.join(this);
    if (this.isListenedTo) return this.#catchUp();
    this.#bind(this.#provenWho());
    this.#release();
  }

  /** Moves to the feed for the current identity and target. */
  whoChanged(): void {
    if (this.#bind(this.session.who)) {
      this.deferDemands();
      this.resume();
    }
    this.notify();
  }

  deferDemands(): void {
    for (const listener of this.#listeners) if (listener.need) listener.last = NOTHING;
  }

  /** Tells the feed what the listeners want. */
  resume(): void {
    for (const listener of this.#listeners) {
      if (listener.need && listener.last === NOTHING) this.#demand(listener);
    }
    if (this.polls) this.feed?.watch(this);
  }

  /** Brings the value up to date with the feed's content. */
  convert(): void {
    const { feed } = this;
    const content = feed?.override ?? feed?.content;
    const seen = this.#seen;
    if (!feed || !content || content === seen) return;
    this.#seen = content;
    if (seen?.raw === content.raw && !this.ownError) return;
    try {
      const value = this.#convert(content.raw);
      if (!this.box || !this.#isEqual(this.box.value, value)) this.box = { value };
      this.ownError = undefined;
    } catch (cause) {
      this.ownError = toFetcherError(cause, 'convert', feed.url);
      feed.refuse(this.ownError);
      if (this.isActive && !this.hearsErrors) feed.report(this.ownError);
    }
  }

  notify(): void {
    for (const listener of this.#listeners) {
      const { channel, subscriber, zone } = listener;
      if (subscriber.closed || listener.isHeld) continue;
      if (!channel) {
        this.#answer(listener);
        continue;
      }
      const selected = channel.select(this);
      if (selected === listener.last) continue;
      listener.last = selected;
      runInZone(zone, () =>
        channel.emit ? channel.emit(subscriber, selected) : subscriber.next(selected),
      );
    }
  }

  #listen(subscriber: Subscriber<unknown>, channel?: Channel, need?: Need): () => void {
    const { session, isActive: wasActive, polls: wasPolling } = this;
    const listener: Listener = { subscriber, zone: currentZone(), channel, need, last: NOTHING };
    session.join(this);
    if (wasActive) this.#catchUp();
    this.#setListeners(this.#listeners.concat(listener));
    if (!wasActive) this.#bind(this.#provenWho());
    if ((need || channel!.polls) && wasActive && session.needsLookup) {
      listener.isHeld = true;
      const release = (): void => {
        listener.isHeld = false;
        if (subscriber.closed) return;
        if (need) this.#demand(listener);
        this.notify();
      };
      session.headers().then(release, release);
    } else if (need) {
      this.#demand(listener);
    }
    if (this.polls && !wasPolling) this.feed?.watch(this);
    this.notify();
    return () => {
      this.#setListeners(this.#listeners.filter((other) => other !== listener));
      if (this.isListenedTo) this.feed?.unwatch();
      else this.#release();
    };
  }

  /** What was last known of asynchronous headers is enough only to keep a value that it has. */
  #provenWho(): string | undefined {
    const { who, needsLookup } = this.session;
    const isUnproven =
      who !== undefined && needsLookup && (this.isActive || this.feed?.who !== who);
    return isUnproven ? UNRESOLVED : who;
  }

  /** Views are told of a new user or an eviction in turn, and may be read before their turn. */
  #catchUp(): void {
    const { feed } = this;
    if (!feed || feed.who === UNRESOLVED) return;
    if (feed.who !== this.session.who || this.engine.feeds.get(feed.id) !== feed) this.whoChanged();
  }

  #setListeners(listeners: readonly Listener[]): void {
    this.#listeners = listeners;
    this.polls = listeners.some(({ channel }) => channel?.polls);
    this.isActive = this.polls || listeners.some(({ need }) => need);
    this.hearsErrors = listeners.some(({ need, channel }) => need || channel!.hearsErrors);
    if (this.feed) for (const plugin of this.engine.plugins) plugin.listened?.(this.feed);
  }

  #demand(listener: Listener): void {
    const { feed } = this;
    listener.last = NOTHING;
    const outcome = feed?.demand(listener.need!, this);
    if (feed && feed === this.feed) listener.last = outcome;
  }

  #answer(listener: Listener): void {
    if (listener.last === 'deferred' && !this.feed!.load) this.#demand(listener);
    const outcome = listener.last as Outcome;
    const { feed, box } = this;
    if (outcome !== 'cached' && (outcome !== 'pending' || feed!.load)) return;
    const error = (outcome === 'pending' && feed!.error) || this.ownError;
    if (!error && !box) return;
    const { subscriber, zone } = listener;
    listener.last = undefined;
    runInZone(zone, () => {
      if (error) return subscriber.error(error);
      subscriber.next(box!.value);
      subscriber.complete();
    });
  }

  /** Returns whether the view was not yet attached to `who`'s feed. */
  #bind(who: string | undefined): boolean {
    if (who === undefined) {
      if (!this.#isAttached) this.feed = this.box = this.ownError = this.#seen = undefined;
      return false;
    }
    const old = this.feed;
    const feed = this.engine.feedFor(who, this.target, this.settings);
    if (feed === old && this.#isAttached) return false;
    const wasAttached = this.#isAttached;
    // The value outlives a feed that was merely not kept, but not an eviction.
    if (feed.id !== old?.id || feed.epoch !== old.epoch) {
      this.box = this.ownError = this.#seen = undefined;
    } else if (!feed.content && old.content?.hasMore) {
      // `loadMore` goes on from where it was.
      feed.content = old.content;
      feed.isUnconfirmed = true;
    }
    this.feed = feed;
    this.#isAttached = true;
    feed.addView(this);
    for (const plugin of this.engine.plugins) plugin.listened?.(feed);
    this.convert();
    if (wasAttached) {
      this.deferDemands();
      this.#leave(old!);
    }
    return true;
  }

  #release(): void {
    this.session.leave(this);
    if (!this.#isAttached) return;
    this.#isAttached = false;
    this.#leave(this.feed!);
  }

  #leave(feed: Feed): void {
    feed.views = feed.views.filter((view) => view !== this);
    for (const plugin of this.engine.plugins) plugin.listened?.(feed);
    feed.unwatch();
  }
}
