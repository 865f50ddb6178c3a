import type { HttpRequest, HttpResponseBase } from '@angular/common/http';
import type { Subscription } from 'rxjs';
import type { EtagFetcherError } from '../model/etag-fetcher-error';
import type { EntryInfo } from '../model/options';
import type { Content } from './content';
import type { Feed } from './feed';
import type { Load } from './load';
import type { Task } from './task';

/** One request, from dispatch to its end. */
export interface Exchange {
  /** It carries auth headers: never show or store it. */
  request: HttpRequest<unknown>;
  sentAt: number;
  bytes: number;
  /** Present if the server answered, with any status. */
  response?: HttpResponseBase;
  error?: EtagFetcherError;
}

/** A part plugged into the engine: a store, tab sync, a rate limiter. Hooks must not throw. */
export interface Plugin {
  /** A feed is new. Content that it adopts now is there for the first render. */
  created?(feed: Feed): void;
  /**
   * A load is about to begin, and waits for this. Plugins take turns, and after each the load ends
   * if what the feed has adopted meanwhile satisfies it.
   */
  prepare?(load: Load): Promise<void> | void;
  /**
   * A request is about to get its auth headers and its time-out, and waits for this. `scope` closes
   * when the request ends, is cancelled or is never sent. A rejection refuses the request.
   */
  admit?(request: HttpRequest<unknown>, task: Task, scope: Subscription): Promise<void> | void;
  /** A request has ended. No converter has seen its body yet. */
  exchanged?(exchange: Exchange, task: Task): void;
  /** A feed is about to take content, from any source. No converter has seen what is new in it. */
  adopting?(feed: Feed, content: Content): void;
  /** A load has reached its end; `feed.error` or `feed.isUnconverted` tells a failure. */
  settled?(load: Load): void;
  /** A feed's state, or who watches it, may have changed. */
  changed?(feed: Feed): void;
  /** A feed's subscribers may have changed. Its views are in mid-move: read them later. */
  listened?(feed: Feed): void;
  /** A feed has left memory. */
  dropped?(feed: Feed): void;
  /** Entries are about to be marked stale or, with `evict`, removed. */
  invalidated?(matches: (entry: EntryInfo) => boolean, evict: boolean): void;
}
