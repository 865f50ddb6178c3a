import type { HttpInterceptorFn, HttpRequest } from '@angular/common/http';
import { inject } from '@angular/core';
import { defer } from 'rxjs';
import { toMatcher } from '../client/entry-matcher';
import { EtagClient } from '../client/etag-client';
import { REQUEST_TASK } from '../engine/send';
import { REQUEST_AUTH, toTarget } from '../engine/target';
import { mergeSettings } from '../fetcher/fetcher-options';
import type { AuthProvider } from '../model/auth-provider';
import { cachedRead } from './cached-read';
import { CACHE_CHOICE, type ReadOptions } from './etag-cache';
import { invalidatingWrite } from './invalidating-write';
import { readRules } from './request-rules';
import { noteInterceptor } from './setup-checks';

declare const ngDevMode: unknown;

/** The options of `etagInterceptor`. The cache options apply to each request that it caches. */
export interface EtagInterceptorOptions extends ReadOptions {
  /** The GET requests to cache, besides those with `etagCache()`: URL prefixes, or a predicate. */
  urls?: readonly string[] | ((request: HttpRequest<unknown>) => boolean);
}

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY', 'JSONP'];
const OWN_CONDITION = /^(range|if-(none-match|match|(un)?modified-since|range))$/i;
const CIRCULAR_DEPENDENCY = -200;

/**
 * Gives plain `HttpClient` and `httpResource` requests the app's cache, by the rules of RFC 9111.
 * Writes that pass through it invalidate their URL.
 *
 * ```ts
 * provideHttpClient(withFetch(), withInterceptors([authInterceptor, etagInterceptor({ urls: ['/api'] })]))
 * ```
 */
export function etagInterceptor(options: EtagInterceptorOptions = {}): HttpInterceptorFn {
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    noteInterceptor();
    if ('urlWithParams' in options) {
      throw new TypeError('etagInterceptor must be called: withInterceptors([etagInterceptor()])');
    }
  }
  const { urls = [], ...rest } = options;
  const defaults = mergeSettings({}, rest);
  const isListed = typeof urls === 'function' ? urls : underAny(urls);

  return (request, next) => {
    const { method, context } = request;
    const choice = context.get(CACHE_CHOICE);
    if (choice === false || context.get(REQUEST_TASK)) return next(request);
    const isRead = method === 'GET' || (choice?.key !== undefined && /^(POST|QUERY)$/.test(method));
    if (!isRead) {
      if (SAFE_METHODS.includes(method)) return next(request);
      return invalidatingWrite(inject(EtagClient).ɵengine, request, next, choice ?? {});
    }

    if (!choice && !isListed(request)) return next(request);
    const rules = readRules(request);
    if (rules.noStore || needsOwnAnswer(request)) return next(request);
    const client = inject(EtagClient);
    const auth = context.get(REQUEST_AUTH) ?? readyAuthOf(client);
    if (!auth) return next(request);
    const settings = mergeSettings(defaults, choice ?? {});
    return defer(() => cachedRead(client.ɵengine, auth, request, next, rules, settings));
  };
}

/** The caller wants something that only the server's answer to this very request can give. */
function needsOwnAnswer({ headers, reportProgress, integrity }: HttpRequest<unknown>): boolean {
  return reportProgress || !!integrity || headers.keys().some((name) => OWN_CONDITION.test(name));
}

function underAny(prefixes: readonly string[]): (request: HttpRequest<unknown>) => boolean {
  const matches = toMatcher(prefixes);
  return ({ urlWithParams }) => {
    const { url } = toTarget({ url: urlWithParams }, {});
    return matches({ url, key: undefined, cache: undefined, identity: null });
  };
}

/**
 * The app's provider, unless it cannot yet say who is asking. This very request may be how it finds
 * out, and so must not wait for it.
 */
function readyAuthOf(client: EtagClient): AuthProvider | undefined {
  try {
    const auth = client.ɵappAuth();
    return client.ɵengine.sessionOf(auth).who === undefined ? undefined : auth;
  } catch (error) {
    if ((error as { code?: number }).code === CIRCULAR_DEPENDENCY) return undefined;
    throw error;
  }
}
