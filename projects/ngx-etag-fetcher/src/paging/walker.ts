import { HttpHeaders } from '@angular/common/http';
import { type Answer, conditionalGet } from '../engine/conditional-get';
import type { CachedResponse } from '../engine/content';
import type { Load } from '../engine/load';
import { lifetimeOf } from '../engine/poll-time';
import { backoff } from '../headers/backoff';
import { parseHttpDate } from '../headers/http-date';
import { deepEqual } from '../model/deep-equal';
import { EtagFetcherError } from '../model/etag-fetcher-error';
import { pagePreviews } from '../model/list-pages';
import type { Page, PageWalk, WalkResult } from './page-walk';

const PAGE_RETRIES = 2;
/** A longer wait ends the walk, and is left to the scheduler. */
const LONGEST_PAUSE = 30_000;

export function tooManyPages(url: string, maxPages: number): EtagFetcherError {
  const reason = `the list has more pages than maxPages (${maxPages})`;
  return new EtagFetcherError('limit', url, reason, { retryable: false });
}

/** Sends one walk's requests through the engine. */
export class Walker<Position> implements PageWalk<Position> {
  readonly url: string;
  readonly wantsMore: boolean;
  readonly maxPages: number;
  /** The URLs that this walk has asked for, in order. */
  readonly urls = new Set<string>();
  #pausedUntil = 0;
  #newestStamp = -Infinity;
  #done = 0;
  #countsPages = true;
  readonly #answered = new Set<string>();
  readonly #load: Load;

  /** @param answers What walks have received since the content was made. This one adds to it. */
  constructor(
    load: Load,
    readonly previous: WalkResult<Position> | undefined,
    readonly answers: Map<string, Answer>,
  ) {
    this.#load = load;
    this.url = load.target.request.url;
    this.wantsMore = load.need === 'more' && !!previous;
    this.maxPages = load.settings.maxPages!;
  }

  async get(url: string): Promise<Page> {
    const { engine, feed, settings } = this.#load;
    if (this.urls.add(url).size > this.maxPages) throw tooManyPages(this.url, this.maxPages);
    const known = this.answers.get(url);
    const cached = known?.response ?? feed.content?.pages?.get(url);
    const answer =
      cached && this.#isTooEarly(url, cached)
        ? (known ?? { response: cached, received: new HttpHeaders(cached.headers) })
        : await this.#ask(url, cached);
    const { response, received } = answer;
    this.answers.set(url, answer);
    const stamp = parseHttpDate(received.get('last-modified'), engine.now());
    if (stamp! > this.#newestStamp) this.#newestStamp = stamp!;
    if (this.#countsPages) this.#report(++this.#done);
    return {
      url,
      body: response.body,
      headers: new HttpHeaders(response.headers),
      received,
      expiresIn: response.receivedAt + lifetimeOf(response, settings) - engine.now(),
    };
  }

  urlWith(name: string, value: string | number): string {
    const [, path, query] = /^([^?#]*)\??([^#]*)/.exec(this.url)!;
    const others = query!.split('&').filter((pair) => pair && !new URLSearchParams(pair).has(name));
    return `${path}?${[...others, [name, value].map(encodeURIComponent).join('=')].join('&')}`;
  }

  wait(milliseconds: number): Promise<void> {
    const { engine, scope } = this.#load;
    return new Promise((resolve) => scope.add(engine.scheduler.after(milliseconds, resolve)));
  }

  progress(done: number, total?: number): void {
    this.#countsPages = false;
    this.#report(done, total);
  }

  error(reason: string): EtagFetcherError {
    return new EtagFetcherError('paging', this.url, reason);
  }

  #report(done: number, total?: number): void {
    const { feed, scope } = this.#load;
    if (scope.closed) return;
    feed.progress = { done, total };
    feed.notify();
  }

  #isTooEarly(url: string, cached: CachedResponse): boolean {
    const { engine, feed, settings } = this.#load;
    return (
      !!settings.neverEarly &&
      (!feed.isInvalid || this.#answered.has(url)) &&
      engine.now() < cached.receivedAt + lifetimeOf(cached, settings) &&
      // Whatever our clock says, a page has expired once another was made after its end.
      !(cached.window && cached.window.expires <= this.#newestStamp)
    );
  }

  async #ask(url: string, cached: CachedResponse | undefined): Promise<Answer> {
    const { engine, feed, scope } = this.#load;
    for (let failures = 0; ; failures++) {
      while (this.#pausedUntil > engine.now()) await this.wait(this.#pausedUntil - engine.now());
      try {
        const answer = await conditionalGet(this.#load, url, cached);
        this.#answered.add(url);
        // Without a usable ETag an unchanged page arrives whole, but need not be converted again.
        const isSame = cached && deepEqual(cached.body, answer.response.body);
        const { body } = answer.response;
        if (!isSame && Array.isArray(body))
          for (const view of feed.views) pagePreviews.get(view)?.(body);
        return isSame ? { ...answer, response: { ...answer.response, body: cached.body } } : answer;
      } catch (error) {
        const { retryable, retryAfter = 0, status } = error as EtagFetcherError;
        // With no other page to lose, the feed's own retry does as well, and shows the error.
        const isWorthRetrying = retryable && this.urls.size > 1 && retryAfter <= LONGEST_PAUSE;
        if (!isWorthRetrying || failures >= PAGE_RETRIES) throw error;
        const delay = Math.max(backoff(failures, engine.environment.random()), retryAfter);
        if (retryAfter || status === 420 || status === 429) {
          this.#pausedUntil = Math.max(this.#pausedUntil, engine.now() + delay);
          // The feed must know, or a walk that replaces this one would not wait.
          if (retryAfter && !scope.closed) feed.fail(error as EtagFetcherError);
        }
        await this.wait(delay);
      }
    }
  }
}
