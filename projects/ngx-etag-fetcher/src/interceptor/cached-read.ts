import {
  HttpErrorResponse,
  type HttpHandlerFn,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { type Observable, catchError, filter, map, merge, of, switchMap, take } from 'rxjs';
import { createFetcher } from '../client/create-fetcher';
import { type ReadResult, read } from '../client/read';
import type { Engine } from '../engine/engine';
import { lifetimeOf } from '../engine/poll-time';
import { REQUEST_TASK } from '../engine/send';
import type { View } from '../engine/view';
import type { AuthProvider } from '../model/auth-provider';
import { EtagFetcherError } from '../model/etag-fetcher-error';
import type { EtagCacheOptions } from './etag-cache';
import { envelopeOf, noteAnswers, originalOf } from './origin-answers';
import { type RequestRules, ageOf, allows } from './request-rules';
import { watchForLateCredentials } from './setup-checks';

declare const ngDevMode: unknown;

/** Answers an `HttpClient` request through the engine, which sends it on by `next` if it must. */
export function cachedRead(
  engine: Engine,
  auth: AuthProvider,
  request: HttpRequest<unknown>,
  next: HttpHandlerFn,
  rules: RequestRules,
  options: EtagCacheOptions,
): Observable<HttpResponse<unknown>> {
  noteAnswers(engine);
  const { method, urlWithParams: url, body, context, responseType } = request;
  // These say how to use the entry, not which one it is.
  const headers = request.headers.delete('cache-control').delete('pragma');
  const isLenient = rules.onlyIfCached || rules.maxStale !== undefined;
  // What comes back is cached for all, so the browser's cache must not be lenient too.
  const outgoing = isLenient ? request.clone({ headers, cache: 'default' }) : request;
  const fetcher = createFetcher(
    engine,
    {
      url,
      method,
      body: body ?? undefined,
      context,
      headers,
      withCredentials: request.withCredentials || request.credentials === 'include',
    },
    {
      ...options,
      // The backend keeps the request's own time-out, and fails in the way that callers expect.
      // Ours stays finite, since a watcher's request that this one shares has no other.
      ...(request.timeout && {
        timeout: request.timeout + (options.timeout ?? engine.defaults.timeout!),
      }),
      // Stores hold JSON.
      ...(responseType !== 'json' && responseType !== 'text' && { persist: false }),
      partition: partitionOf(request),
      withholdsAuth: true,
      transport: (conditional) => next(withConditions(outgoing, conditional)),
    },
    () => auth,
  );
  const view = fetcher.ɵview;

  let first: Observable<ReadResult<unknown> | undefined>;
  if (isLenient) {
    // Whatever memory or a store holds. Leaving as the load turns to the network cancels it.
    const miss = fetcher.loading$.pipe(
      filter(Boolean),
      map(() => undefined),
    );
    first = merge(read(view, 'fast-and-fresh'), miss).pipe(take(1));
  } else {
    first = read(view, rules.noCache ? 'web' : 'fresh');
  }
  return first.pipe(
    switchMap((result) => {
      if (result && (result.source === 'network' || isUsable(view, rules))) return of(result);
      if (!rules.onlyIfCached) return read(view, 'web');
      throw new HttpErrorResponse({ url, status: 504, statusText: 'Gateway Timeout' });
    }),
    map((result) => toResponse(view, result)),
    catchError((error: unknown) => {
      const original = error instanceof EtagFetcherError ? originalOf(error, url) : error;
      if (original instanceof HttpResponse) return of(original as HttpResponse<unknown>);
      throw original;
    }),
  );
}

/** An entry is shared with `EtagClient` only where both would send the same and read it alike. */
function partitionOf(request: HttpRequest<unknown>): string | undefined {
  const omitsCookies = request.credentials === 'omit';
  if (request.responseType === 'json' && !omitsCookies) return undefined;
  return `http ${request.responseType} ${omitsCookies}`;
}

/** The caller's request, with all its options, plus what the engine has added. */
function withConditions(
  request: HttpRequest<unknown>,
  { headers, context, cache, reportProgress }: HttpRequest<unknown>,
): HttpRequest<unknown> {
  const etag = headers.get('if-none-match');
  const conditional = request.clone({
    setHeaders: etag ? { 'If-None-Match': etag } : {},
    context,
    cache,
    reportProgress,
    transferCache: false,
  });
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    watchForLateCredentials(conditional, context.get(REQUEST_TASK)!);
  }
  return conditional;
}

function isUsable({ feed, settings, engine }: View, rules: RequestRules): boolean {
  const { response } = feed!.content!;
  const now = engine.now();
  return (
    !feed!.isInvalid &&
    allows(rules, {
      response,
      isFresh: feed!.satisfies('fresh', settings),
      remaining: response.receivedAt + lifetimeOf(response, settings) - now,
      age: ageOf(response, now),
    })
  );
}

function toResponse(
  { feed, engine, target }: View,
  { value, source }: ReadResult<unknown>,
): HttpResponse<unknown> {
  const { response } = feed!.content!;
  const headers = new HttpHeaders(response.headers);
  const age = `${Math.floor(ageOf(response, engine.now()) / 1000)}`;
  return new HttpResponse({
    url: target.request.url,
    ...envelopeOf(feed!),
    status: response.status,
    headers: source === 'network' ? headers : headers.set('age', age),
    // Callers of HttpClient own what they get, and may change it.
    body: structuredClone(value),
  });
}
