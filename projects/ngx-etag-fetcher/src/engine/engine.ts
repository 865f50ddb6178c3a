import type { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { Subscription } from 'rxjs';
import type { OriginClock } from '../headers/clock-offset';
import type { AuthProvider } from '../model/auth-provider';
import type { EntryInfo, EtagDefaults } from '../model/options';
import { browserEnvironment } from '../platform/environment';
import { originOfUrl, pageOrigin } from '../platform/page-url';
import { Feed } from './feed';
import type { Plugin } from './plugin';
import { Scheduler } from './scheduler';
import { Session } from './session';
import { APP, type App, ENVIRONMENT, SETUP } from './setup';
import type { TabBus } from './tab-bus';
import type { Settings, Target } from './target';

declare const ngDevMode: unknown;
declare const ngServerMode: boolean | undefined;

/** What answers have taught about one origin. */
export interface Origin extends OriginClock {
  /** How often in a row only `If-None-Match` made a request fail; -1 once one got through. */
  refusals: number;
  refusedAt: number;
}

const engines = /* @__PURE__ */ new WeakMap<HttpClient, Engine>();

/** The engine of the app that owns `http`. Works in and outside an injection context. */
export function engineFor(http: HttpClient): Engine {
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !http?.request) {
    throw new TypeError(
      'ngx-etag-fetcher needs an HttpClient: add provideHttpClient(withFetch()) to the providers ' +
        'of the app, and give inject(HttpClient) to new FetcherWithEtag().',
    );
  }
  let engine = engines.get(http);
  if (!engine) engines.set(http, (engine = new Engine(http)));
  if (!engine.app) engine.connect();
  return engine;
}

/** One app's cache: its feeds, its scheduler and its plugins. */
export class Engine {
  readonly http: HttpClient;
  readonly scheduler = new Scheduler(this);
  readonly feeds = new Map<string, Feed>();
  /** To remove one, replace the list: a loop over it may be under way. */
  plugins: Plugin[] = [];
  /** Closes with the app. */
  readonly scope = new Subscription();
  environment = browserEnvironment;
  defaults: EtagDefaults = { timeout: 30_000, maxResponseBytes: 2 ** 26, maxPages: 2000 };
  app?: App;
  /** Set by `withTabSync`. */
  tabs?: TabBus;
  isServer = typeof ngServerMode !== 'undefined' && !!ngServerMode;
  /** Learnt from the first answer, since `HttpClient` does not tell its backend. */
  usesFetch = false;
  /** After a write, the browser's cache may hold what preceded it. */
  hasInvalidated = false;
  /** The browser is taking over from the server's render, whose values all count as fresh. */
  isHydrating = false;
  evictions = 0;

  readonly #origins = new Map<string, Origin>();
  readonly #sessions = new WeakMap<AuthProvider, Session>();
  /** Feeds that nobody watches, least recently used first, with their number of responses. */
  readonly #idle = new Map<Feed, number>();
  #idleEntries = 0;
  readonly #paused = new Set<Feed>();
  #stopListening?: () => void;

  constructor(http: HttpClient) {
    this.http = http;
  }

  /** Takes the app's set-up, if called in an injection context. */
  connect(): void {
    try {
      this.app = inject(APP);
    } catch {
      return;
    }
    const setup = inject(SETUP, { optional: true });
    this.environment = inject(ENVIRONMENT, { optional: true }) ?? this.environment;
    this.defaults = { ...this.defaults, ...setup?.defaults };
    this.isServer = this.app.isServer;
    this.app.destroyRef.onDestroy(() => {
      this.scope.unsubscribe();
      this.feeds.forEach((feed) => feed.stop());
    });
    setup?.features.forEach((feature) => feature.ɵinstall(this));
  }

  now(): number {
    return this.environment.now();
  }

  originOf(url: string): Origin {
    const name = originOfUrl(url);
    let origin = this.#origins.get(name);
    if (!origin) {
      origin = { offset: 0, proven: -Infinity, provenAt: 0, refusals: 0, refusedAt: 0 };
      this.#origins.set(name, origin);
    }
    return origin;
  }

  isAuthOrigin(url: string): boolean {
    const origin = originOfUrl(url);
    return origin === pageOrigin() || !!this.defaults.authOrigins?.includes(origin);
  }

  sessionOf(auth: AuthProvider): Session {
    let session = this.#sessions.get(auth);
    if (!session) {
      session = new Session(auth, (identity) =>
        this.invalidate((entry) => entry.identity === identity, true),
      );
      this.#sessions.set(auth, session);
    }
    return session;
  }

  /** The feed for a request by `who`. The caller must attach to it, or park it. */
  feedFor(who: string, target: Target, settings: Settings): Feed {
    const id = [encodeURIComponent(who), target.id].join(' ');
    const known = this.feeds.get(id);
    const feed = known ?? new Feed(this, id, who, target, settings);
    this.#unpark(feed);
    if (!known) {
      this.feeds.set(id, feed);
      for (const plugin of this.plugins) plugin.created?.(feed);
    }
    return feed;
  }

  /** Keeps a feed that nobody watches, for as long as there is room. */
  park(feed: Feed): void {
    if (this.feeds.get(feed.id) !== feed) return;
    // A feed that the server has failed stays, to remember when it may ask again.
    const mustWait = feed.retryAt && feed.error?.kind !== 'request';
    if (!mustWait && !feed.isWorthKeeping) return this.#drop(feed);
    const entries = feed.content?.pages?.size || 1;
    this.#unpark(feed);
    this.#idle.set(feed, entries);
    this.#idleEntries += entries;
    for (const oldest of this.#idle.keys()) {
      if (this.#idleEntries <= (this.defaults.maxIdleEntries ?? 1000)) break;
      this.#drop(oldest);
    }
  }

  /** Marks entries stale or, with `evict`, removes them. Watched ones reload. */
  invalidate(matches: (entry: EntryInfo) => boolean, evict: boolean): void {
    const feeds = [...this.feeds.values()].filter((feed) => matches(feed));
    this.hasInvalidated = true;
    for (const plugin of this.plugins) plugin.invalidated?.(matches, evict);
    if (evict) {
      this.evictions++;
      feeds.forEach((feed) => this.#evict(feed));
    }
    // Subscribers run in the last loop, and must by then find no old content taken for an answer.
    for (const feed of feeds) {
      feed.isInvalid = true;
      feed.stop();
      for (const view of feed.views) view.deferDemands();
    }
    for (const feed of feeds) {
      if (evict) feed.views.forEach((view) => view.whoChanged());
      else feed.invalidate();
    }
  }

  /** A paused feed runs again when the page is visible and online. */
  setPaused(feed: Feed, isPaused: boolean): void {
    const paused = this.#paused;
    if (isPaused) {
      paused.add(feed);
      this.#stopListening ??= this.environment.onActivityChange(() =>
        [...paused].forEach((waiting) => waiting.run()),
      );
    } else if (paused.delete(feed) && !paused.size) {
      this.#stopListening!();
      this.#stopListening = undefined;
    }
  }

  #unpark(feed: Feed): void {
    this.#idleEntries -= this.#idle.get(feed) ?? 0;
    this.#idle.delete(feed);
  }

  /** The server's `Retry-After` outlives the entry. */
  #evict(feed: Feed): void {
    const { who, target, settings, error, retryAt, blockedUntil } = feed;
    this.#drop(feed);
    if (blockedUntil <= this.now()) return;
    this.park(Object.assign(this.feedFor(who, target, settings), { error, retryAt, blockedUntil }));
  }

  #drop(feed: Feed): void {
    this.#unpark(feed);
    this.feeds.delete(feed.id);
    feed.stop();
    for (const plugin of this.plugins) plugin.dropped?.(feed);
  }
}
