import { EtagFetcherError, type ɵEngine, type ɵFeed } from 'ngx-etag-fetcher';
import { judge } from '../snapshot/invalidation';
import type { Journal } from '../snapshot/journal';
import type { Manifest } from '../snapshot/manifest';
import { mayLeave } from '../snapshot/may-leave';
import { needsConfirming } from '../snapshot/needs-confirming';
import { type Snapshot, restoreSnapshot, shifted } from '../snapshot/snapshot';
import { type Failure, type Messages, SHARED_FAILURES } from './messages';

/** Turns a feed's content or failure into a message, and such a message into a feed's. */
export class Results {
  readonly #engine: ɵEngine;
  readonly #journal: Journal;

  constructor(engine: ɵEngine, journal: Journal) {
    this.#engine = engine;
    this.#journal = journal;
  }

  /** The feed's snapshot, if it is good for others. */
  offerOf(feed: ɵFeed): Snapshot | undefined {
    return feed.isInvalid || feed.isUnconverted ? undefined : this.#journal.snapshotOf(feed);
  }

  /** Leaves out the parts that the receivers have. */
  contentOf(feed: ɵFeed, snapshot: Snapshot, has: Iterable<string>): Messages['content'] {
    const lead = this.#journal.clockLead;
    const { offset } = this.#engine.originOf(feed.url);
    const known = new Set(has);
    return {
      feed: feed.id,
      manifest: shifted(snapshot.manifest, -lead),
      parts: [...snapshot.parts]
        .filter(([id]) => !known.has(id))
        .map(([id, { text }]) => [id, text]),
      offset: offset ? offset + lead : undefined,
    };
  }

  /** Adopts the content, unless it is older than the feed's or than an invalidation. */
  takeContent(feed: ɵFeed, { manifest: sent, parts, offset, to }: Messages['content']): void {
    const lead = this.#journal.clockLead;
    const now = this.#engine.now();
    const manifest = shifted(sent, lead);
    const own = this.#journal.snapshotOf(feed);
    if (offset !== undefined) this.#engine.originOf(feed.url).offset = offset - lead;
    if (feed.load?.hasDispatched || feed.isUnconverted) return;
    if (!manifest.chunks !== !feed.settings.source) return;
    if (own && !supersedes(manifest, own.manifest, now)) return;
    if (judge(this.#journal.invalidations, feed, manifest, now) !== 'valid') return;
    let snapshot: Snapshot;
    try {
      snapshot = restoreSnapshot(manifest, new Map(parts), 'tab', now, own);
    } catch {
      // We missed the snapshot that this one builds on, and get the rest when our poll is due.
      return;
    }
    if (!mayLeave(feed, snapshot.content)) return;
    this.#journal.adopt(feed, snapshot, false);
    const { settings } = feed.load ?? feed;
    // Unlike a result that has just come in, what the leader had lying around may be old.
    if (to && feed.load) {
      feed.isUnconfirmed = needsConfirming(feed, settings);
      feed.isStale = !feed.satisfies('poll', settings);
    }
    feed.update();
  }

  /** A refused token is the tab's own affair, as is whatever did not come from the server. */
  failureOf({ error, retryAt, blockedUntil }: ɵFeed): Failure | undefined {
    const now = this.#engine.now();
    if (!error || retryAt <= now || !SHARED_FAILURES.includes(error.kind)) return undefined;
    const { kind, message, retryable, status } = error;
    if (status === 401 || status === 403) return undefined;
    const retryAfter = Math.max(blockedUntil - now, 0);
    return {
      kind,
      message,
      retryable,
      status,
      body: cloned(error.body),
      retryAfter,
      retryIn: retryAt - now,
    };
  }

  takeFailure(
    feed: ɵFeed,
    { kind, message, retryable, status, body, retryAfter, retryIn }: Failure,
  ): void {
    const details = { retryable, status, body, retryAfter: retryAfter || undefined };
    feed.stop();
    feed.fail(Object.assign(new EtagFetcherError(kind, feed.url, '', details), { message }));
    feed.retryAt = this.#engine.now() + Math.max(retryIn, retryAfter, MIN_RETRY);
    feed.update();
  }
}

/** Keeps a follower from asking over and over in the last moments of the leader's backoff. */
const MIN_RETRY = 250;

function supersedes(next: Manifest, own: Manifest, now: number): boolean {
  if (next.id === own.id) return false;
  // Taking it would undo this tab's `loadMore`.
  if (next.hasMore && next.chunks!.length < own.chunks!.length) return false;
  return next.startedAt >= own.startedAt || own.startedAt > now;
}

function cloned(body: unknown): unknown {
  try {
    return structuredClone(body);
  } catch {
    return undefined;
  }
}
