import type { HttpHeaders, HttpResponse } from '@angular/common/http';
import { readFreshness } from '../headers/freshness';
import { headerText } from '../headers/header-text';
import { EtagFetcherError } from '../model/etag-fetcher-error';
import type { CachedResponse } from './content';
import type { Load } from './load';
import { sendPastBrowserCache } from './send-past-browser-cache';
import { warnOfHiddenEtag } from './warn-of-hidden-etag';

declare const ngDevMode: unknown;

export interface Answer {
  response: CachedResponse;
  /** The headers of this answer alone, without the stored ones that a 304 leaves out. */
  received: HttpHeaders;
}

/** Asks for one URL with the validator of `cached`, and returns what to cache in its place. */
export async function conditionalGet(
  load: Load,
  url: string,
  cached: CachedResponse | undefined,
): Promise<Answer> {
  const { engine } = load;
  const { response, error } = await sendPastBrowserCache(load, url, cached);
  if (error) throw error;
  const { status, headers: received } = response!;
  const kept = status === 304 ? cached : undefined;
  if (status === 304 && !kept) {
    throw new EtagFetcherError('body', url, 'HTTP 304, but nothing is cached', { status });
  }

  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    const isGet = (load.target.request.method ?? 'GET') === 'GET';
    if (isGet && cached && status === 200 && !received.has('etag')) warnOfHiddenEtag(engine, url);
  }

  const receivedAt = engine.now();
  let freshness = readFreshness(received, receivedAt, engine.originOf(url), cached?.window);
  if (kept?.lifetime !== undefined && freshness.lifetime === undefined) {
    // Without Date, only the remainder of the last window is known, which may have been seconds.
    const last = kept.fullLifetime ?? (kept.lifetime && (load.settings.lifetime || kept.lifetime));
    freshness = { lifetime: last, fullLifetime: kept.fullLifetime, window: kept.window };
  }
  const merged = headerText(received, kept?.headers);
  return {
    received,
    response: {
      status: kept?.status ?? status,
      body: kept ? kept.body : ((response as HttpResponse<unknown>).body ?? null),
      // A 304's Content-Length describes the 304.
      headers: merged.replace(/^content-length:.*\n?/m, ''),
      etag: received.get('etag') ?? kept?.etag,
      receivedAt,
      overdue: cached && cached.lifetime! < 0 ? cached.overdue + 1 : 0,
      lifetime: freshness.lifetime,
      fullLifetime: freshness.fullLifetime,
      window: freshness.window,
    },
  };
}
