import {
  type EntryInfo,
  type ɵEngine,
  type ɵFeed,
  type ɵLoad,
  ɵoutsideAngular,
} from 'ngx-etag-fetcher';
import { type Verdict, judge } from '../snapshot/invalidation';
import type { Journal } from '../snapshot/journal';
import type { Manifest } from '../snapshot/manifest';
import { mayLeave } from '../snapshot/may-leave';
import { needsConfirming } from '../snapshot/needs-confirming';
import { type Snapshot, restoreSnapshot, shifted } from '../snapshot/snapshot';
import { Entries } from './entries';
import { ANY_FORMAT, FORMAT, type KeyInfo, isHeadKey, parseKey } from '../snapshot/entry-key';
import type { GuardedStore } from './guarded-store';
import { Sweeper } from './sweeper';

/** Servers that share a store do not agree on the time exactly. */
const CLOCK_TOLERANCE = 1000;

/** One store, as one engine uses it: it fills feeds, and saves their snapshots. */
export class Shelf {
  readonly store: GuardedStore;
  readonly #engine: ɵEngine;
  readonly #journal: Journal;
  readonly #entries: Entries;
  readonly #sweeper: Sweeper;
  /** The fence as it stood before each feed's last load. */
  readonly #fences = new WeakMap<ɵFeed, string | undefined>();
  /** By key, the newest snapshot that waits to be saved. */
  readonly #unsaved = new Map<string, Snapshot>();

  constructor(engine: ɵEngine, journal: Journal, store: GuardedStore) {
    this.store = store;
    this.#engine = engine;
    this.#journal = journal;
    this.#entries = new Entries(store, engine.isServer);
    this.#sweeper = new Sweeper(engine, journal, store, this.#entries);
    const isPerTab = store.browser?.isPerTab;
    if (isPerTab) journal.ownStores.push(() => this.#list());
    journal.invalidated$.subscribe((invalidation) => {
      // The tab that made it sweeps a shared store.
      if (!invalidation.isRemote || isPerTab)
        ɵoutsideAngular(() => this.#sweeper.add(invalidation));
    });
  }

  async prepare(load: ɵLoad, key: string, maxAge: number): Promise<void> {
    const { feed } = load;
    const steps = [
      !feed.content && this.#restore(load, key, maxAge),
      isFenced(feed) && this.#sweeper.readFence(),
    ].filter(Boolean);
    if (steps.length) await this.store.waitFor(Promise.allSettled(steps));
    if (!load.scope.closed) this.#fences.set(feed, this.#sweeper.fence);
  }

  save(feed: ɵFeed, key: string, snapshot: Snapshot): void {
    const maxSize = this.store.browser?.maxSize ?? Infinity;
    const size = [...snapshot.parts.values()].reduce((sum, { text }) => sum + text.length, 0);
    // It would push out every other entry, and then itself.
    if (size > maxSize * 0.8) {
      this.store.report('size', `is too small for ${feed.url} (maxSize is ${maxSize})`);
      return this.remove(key);
    }
    const fence = this.#fences.get(feed);
    const hasFence = isFenced(feed) && snapshot.content.source === 'network';
    const { isInvalid } = feed;
    const check = async (): Promise<Verdict> => {
      const isDoubtful = isInvalid || (hasFence && (await this.#sweeper.hasFenceMoved(fence)));
      const verdict = this.#judge(feed, snapshot.manifest);
      return verdict === 'valid' && isDoubtful ? 'stale' : verdict;
    };
    this.#unsaved.set(key, snapshot);
    this.#behind(key, async () => {
      if (this.#unsaved.get(key) !== snapshot) return;
      this.#unsaved.delete(key);
      await this.#write(feed, key, snapshot, check);
    });
  }

  remove(key: string): void {
    this.#unsaved.delete(key);
    this.#behind(key, () => this.#entries.remove(key));
  }

  /** Deletes what is in another format, or not wanted any more. */
  async tidy(isWanted: (entry: KeyInfo) => boolean): Promise<void> {
    const unwanted = (await this.store.keys(ANY_FORMAT)).filter((key) => {
      const entry = parseKey(key);
      return !entry || !isWanted(entry);
    });
    await Promise.all(unwanted.map((key) => this.store.delete(key)));
  }

  async #restore({ feed, settings }: ɵLoad, key: string, maxAge: number): Promise<void> {
    // A sweep may end while the entry is being read.
    const unswept = this.#sweeper.pending;
    const [head, unsweptAtStart] = await Promise.all([
      this.#entries.readHead(key),
      this.#sweeper.ready.then(() => this.#sweeper.pending),
    ]);
    if (head?.feed !== feed.id || !head.manifest.chunks !== !feed.settings.source) return;
    const manifest = shifted(head.manifest, this.#journal.clockLead);
    const age = this.#engine.now() - manifest.response.receivedAt;
    if (age > maxAge) return this.remove(key);
    const texts = await this.#entries.readParts(key, head);
    // Only a server goes by the head to tell which parts it need not write again.
    if (!texts) return this.#engine.isServer ? this.remove(key) : undefined;

    const now = this.#engine.now();
    const all = [...this.#journal.invalidations, ...unswept, ...unsweptAtStart];
    const verdict = judge(all, feed, manifest, now);
    const isWanted =
      !feed.content && !feed.isUnconverted && this.#engine.feeds.get(feed.id) === feed;
    if (verdict === 'evicted' || !isWanted) return;
    let snapshot: Snapshot;
    try {
      snapshot = restoreSnapshot(manifest, texts, 'store', now);
    } catch {
      this.#entries.reportDamage();
      return this.remove(key);
    }
    if (!mayLeave(feed, snapshot.content)) return;

    // A slow store may answer after the request has failed, and that failure still stands.
    const { error, retryAt, blockedUntil, failures } = feed;
    const isDoubtful = head.isInvalid || verdict === 'stale' || age < -CLOCK_TOLERANCE;
    this.#journal.adopt(feed, snapshot, isDoubtful || feed.isInvalid);
    // A body that today's converter refuses is a reason to ask now, not to back off.
    if (feed.isUnconverted) feed.retryAt = 0;
    feed.isUnconfirmed =
      feed.isUnconverted || needsConfirming(feed, { ...settings, refreshInterval: 0 });
    if (error && !feed.load) Object.assign(feed, { error, retryAt, blockedUntil, failures });
    feed.isStale = !!feed.error || !feed.satisfies('fresh', settings);
    feed.update();
  }

  async #write(
    feed: ɵFeed,
    key: string,
    snapshot: Snapshot,
    check: () => Promise<Verdict>,
  ): Promise<void> {
    if (this.#judge(feed, snapshot.manifest) === 'evicted') return;
    const manifest = shifted(snapshot.manifest, -this.#journal.clockLead);
    await this.#entries.write(key, snapshot.parts, async (body) => {
      // Checked after writing too: either a sweep finds the head, or we find that sweep's fence.
      let written: Verdict | undefined;
      for (let verdict = await check(); verdict !== written; verdict = await check()) {
        if (verdict === 'evicted') return this.remove(key);
        if (written === 'stale') return;
        const isInvalid = verdict === 'stale';
        await this.#entries.writeHead(key, { feed: feed.id, isInvalid, manifest, body });
        written = verdict;
      }
    });
  }

  /** After any sweep that is under way, which might otherwise delete what is newer than itself. */
  #behind(key: string, work: () => Promise<void>): void {
    const queue = async (): Promise<void> => {
      await this.#sweeper.running;
      await this.#entries.inTurn(key, work);
    };
    this.store.runBehind(ɵoutsideAngular(queue));
  }

  #judge(feed: ɵFeed, manifest: Manifest): Verdict {
    return judge(this.#journal.invalidations, feed, manifest, this.#engine.now());
  }

  async #list(): Promise<EntryInfo[]> {
    const keys = await this.store.keys(FORMAT).catch(() => []);
    return keys.filter(isHeadKey).flatMap((key) => parseKey(key) ?? []);
  }
}

/** The fence errs towards asking again, which some servers punish. */
function isFenced(feed: ɵFeed): boolean {
  return !feed.settings.neverEarly;
}
