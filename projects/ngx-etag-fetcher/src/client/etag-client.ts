import { HttpClient } from '@angular/common/http';
import { Injectable, inject } from '@angular/core';
import type { Observable } from 'rxjs';
import { type Engine, engineFor } from '../engine/engine';
import { mergeSettings } from '../fetcher/fetcher-options';
import type { FetcherWithEtag } from '../fetcher/fetcher-with-etag';
import type { EntryMatch, EtagRequest, ReadStrategy } from '../model/options';
import { injectAppAuth } from './app-auth';
import { type WatchOptions, chooseAuth, createFetcher, normalizeRequest } from './create-fetcher';
import { toMatcher } from './entry-matcher';
import { type ReadResult, read } from './read';
import { type ExecuteOptions, write } from './write';

/** The options of `EtagClient.get`. */
export interface GetOptions<T, RawT = T, Item = never> extends WatchOptions<T, RawT, Item> {
  strategy?: ReadStrategy;
}

/**
 * Reads, watches and writes through the app's one cache.
 *
 * ```ts
 * readonly users$ = inject(EtagClient).watch<User[]>('/api/users').value$;
 * ```
 */
@Injectable({ providedIn: 'root' })
export class EtagClient {
  /** Not for apps. */
  readonly ɵengine: Engine = engineFor(inject(HttpClient));
  /** Not for apps. */
  readonly ɵappAuth = injectAppAuth(this.ɵengine);

  /** A fetcher for the request. Equal requests share their traffic and their cache entry. */
  watch<T, RawT = T, Item = never>(
    request: string | EtagRequest,
    options?: WatchOptions<T, RawT, Item>,
  ): FetcherWithEtag<T, RawT>;
  /** For `watch<T>` with a converter that names its own argument's type. */
  watch<T>(
    request: string | EtagRequest,
    options: WatchOptions<T, never>,
  ): FetcherWithEtag<T, never>;
  watch(request: string | EtagRequest, options: object = {}): unknown {
    return createFetcher(this.ɵengine, request, options, this.ɵappAuth);
  }

  /** Reads once, by a strategy. Only `fast-and-fresh` may emit twice. A failure is an error. */
  get<T, RawT = T, Item = never>(
    request: string | EtagRequest,
    options: GetOptions<T, RawT, Item> = {},
  ): Observable<ReadResult<T>> {
    const view = this.watch(request, options).ɵview;
    return read(view, view.settings.strategy);
  }

  /** Sends a write, once, and invalidates what it outdates. Resolves with the answer's body. */
  async execute<T = unknown>(
    input: string | EtagRequest,
    options: ExecuteOptions = {},
  ): Promise<T> {
    const engine = this.ɵengine;
    const request = normalizeRequest(input, 'POST');
    const { auth, withholdsAuth } = chooseAuth(engine, request, options.auth, this.ɵappAuth);
    const settings = mergeSettings(engine.defaults, { withholdsAuth, ...options });
    return write(engine, engine.sessionOf(auth), request, settings);
  }

  /** Marks entries stale. Watched ones reload, and keep their value meanwhile. */
  invalidate(match: EntryMatch | readonly EntryMatch[]): void {
    this.ɵengine.invalidate(toMatcher(match), false);
  }

  /** Removes entries, from stores too. Watched ones become empty and reload. */
  evict(match: EntryMatch | readonly EntryMatch[]): void {
    this.ɵengine.invalidate(toMatcher(match), true);
  }

  /** Evicts everything. */
  clear(): void {
    this.evict(() => true);
  }
}
