import { inject } from '@angular/core';
import type {
  EntryInfo,
  ɵContent,
  ɵEngine,
  ɵExchange,
  ɵFeed,
  ɵLoad,
  ɵPlugin,
  ɵTask,
} from 'ngx-etag-fetcher';
import { Subject } from 'rxjs';
import { type Invalidation, precedes } from './invalidation';
import { MACHINE_CLOCK } from './machine-clock';
import { mayLeave } from './may-leave';
import { type Snapshot, takeSnapshot, uniqueId } from './snapshot';

/** Snapshots and messages are on their way for moments, so only recent invalidations matter. */
const KEPT_INVALIDATIONS = 200;

interface Attempt {
  load: ɵLoad;
  dispatchedAt?: number;
  /** The browser's cache may have answered, with a body of any age. */
  isUndated?: boolean;
}

/** The engine's journal, made on first use. Call it in an injection context. */
export function journalOf(engine: ɵEngine): Journal {
  let journal = engine.plugins.find((plugin) => plugin instanceof Journal);
  if (!journal) engine.plugins.unshift((journal = new Journal(engine, inject(MACHINE_CLOCK))));
  return journal;
}

/** What stores and tabs both need: each feed's snapshot, and what has been invalidated when. */
export class Journal implements ɵPlugin {
  /** Snapshots are taken of the feeds that one of these wants. */
  readonly takers: ((feed: ɵFeed) => boolean)[] = [];
  readonly invalidations: Invalidation[] = [];
  readonly invalidated$ = new Subject<Invalidation>();
  /** The entries that an invalidation has reached in a store. */
  readonly swept$ = new Subject<[Invalidation, EntryInfo[]]>();
  /** Each lists a store that no other tab can see. */
  readonly ownStores: (() => Promise<EntryInfo[]>)[] = [];

  readonly #engine: ɵEngine;
  readonly #machineClock: () => number;
  readonly #snapshots = new WeakMap<ɵContent, Snapshot>();
  readonly #attempts = new WeakMap<ɵFeed, Attempt>();
  /** When the load of each feed's content began; 0 if that is not known. */
  readonly #starts = new WeakMap<ɵFeed, number>();
  readonly #remote = new WeakMap<object, Invalidation>();

  constructor(engine: ɵEngine, machineClock: () => number) {
    this.#engine = engine;
    this.#machineClock = machineClock;
  }

  /** How far the engine's clock is ahead of the machine's. */
  get clockLead(): number {
    // A millisecond too many would put a reload before the invalidation that caused it.
    for (let tries = 0; ; tries++) {
      const before = this.#machineClock();
      const lead = this.#engine.now() - before;
      if (this.#machineClock() === before || tries > 3) return lead;
    }
  }

  /** Undefined if the feed has no content, or none that may leave. */
  snapshotOf({ content }: ɵFeed): Snapshot | undefined {
    return content && this.#snapshots.get(content);
  }

  /** Gives a feed a snapshot from elsewhere. Call `update` next. */
  adopt(feed: ɵFeed, snapshot: Snapshot, isInvalid: boolean): void {
    this.#snapshots.set(snapshot.content, snapshot);
    this.#starts.set(feed, snapshot.manifest.startedAt);
    feed.adopt(snapshot.content, isInvalid);
  }

  /** Applies another tab's invalidation, to those feeds that have not been renewed since. */
  applyRemote(invalidation: Invalidation): void {
    const feeds = new Set<EntryInfo>(this.#engine.feeds.values());
    const matches = (entry: EntryInfo): boolean =>
      invalidation.matches(entry) &&
      (!feeds.has(entry) || this.#isOutdated(entry as ɵFeed, invalidation));
    this.#remote.set(matches, invalidation);
    this.#engine.invalidate(matches, invalidation.evict);
  }

  changed(feed: ɵFeed): void {
    const { load } = feed;
    if (!load) return;
    let attempt = this.#attempts.get(feed);
    if (attempt?.load !== load) this.#attempts.set(feed, (attempt = { load }));
    if (load.hasDispatched) attempt.dispatchedAt ??= this.#engine.now();
  }

  exchanged({ request }: ɵExchange, task: ɵTask): void {
    const attempt = this.#attempts.get((task as ɵLoad).feed);
    if (!attempt || this.#engine.isServer || request.method !== 'GET') return;
    attempt.isUndated ||= !request.cache && !request.headers.has('If-None-Match');
  }

  adopting(feed: ɵFeed, content: ɵContent): void {
    if (this.#snapshots.has(content)) return;
    const attempt = content.source === 'network' ? this.#attempts.get(feed) : undefined;
    const isRenewal = attempt?.dispatchedAt !== undefined && attempt.load.need !== 'more';
    const startedAt = isRenewal ? attempt.dispatchedAt! : (this.#starts.get(feed) ?? 0);
    this.#starts.set(feed, attempt?.isUndated ? 0 : startedAt);
    if (!this.takers.some((wants) => wants(feed)) || !mayLeave(feed, content)) return;
    try {
      this.#snapshots.set(content, takeSnapshot(content, this.#starts.get(feed)!));
    } catch {
      // What JSON cannot carry stays in this tab's memory.
    }
  }

  settled({ feed }: ɵLoad): void {
    // A load holds on to its view.
    this.#attempts.delete(feed);
  }

  invalidated(matches: (entry: EntryInfo) => boolean, evict: boolean): void {
    const invalidation = this.#remote.get(matches) ?? {
      id: uniqueId(),
      at: this.#engine.now(),
      evict,
      isRemote: false,
      matches: (entry: EntryInfo) => {
        try {
          return matches(entry);
        } catch {
          // The caller has returned by now, and one reload too many is the safe side.
          return true;
        }
      },
    };
    if (this.invalidations.push(invalidation) > KEPT_INVALIDATIONS) this.invalidations.shift();
    this.invalidated$.next(invalidation);
  }

  #isOutdated(feed: ɵFeed, { at, evict }: Invalidation): boolean {
    const { load, content } = feed;
    if (load?.hasDispatched && this.#attempts.get(feed)!.dispatchedAt! < at) return true;
    if (!content || (feed.isInvalid && !evict)) return false;
    const dates = { startedAt: this.#starts.get(feed) ?? 0, response: content.response };
    return precedes(dates, at, this.#engine.now());
  }
}
