import { AuthProvider } from '../model/auth-provider';
import { originOfUrl, pageOrigin } from '../platform/page-url';
import type { CachedResponse } from './content';
import type { Load } from './load';
import type { Exchange } from './plugin';
import { send } from './send';

/** Any `If-None-Match` takes a request past the browser's cache, on XHR too. */
const MATCHES_NOTHING = '"ngx-etag-fetcher"';
/** One refusal could be an outage that ended between the two requests. */
const REFUSALS_NEEDED = 2;
const REFUSAL_MEMORY = 3_600_000;

/**
 * Sends a read so that the server answers it, not the browser's cache, which ignores who is asking.
 * Where preflight refuses `If-None-Match`, it leaves revalidation to the browser.
 */
export async function sendPastBrowserCache(
  load: Load,
  url: string,
  cached: CachedResponse | undefined,
): Promise<Exchange> {
  const { engine, feed, target } = load;
  // A provider that names nobody now may have named somebody before the page was reloaded.
  const isPersonal =
    !!load.who || target.isPersonal || load.session.auth.constructor !== AuthProvider;
  const isForced = load.need === 'force' || load.need === 'web' || engine.hasInvalidated;
  const isFirst = !cached && !feed.content && !feed.failures;
  const etag = feed.isUnconverted ? undefined : cached?.etag;
  const isGet = (target.request.method ?? 'GET') === 'GET';
  if (!isGet || (!etag && engine.isServer) || (isFirst && !isPersonal && !isForced)) {
    return send(load, url);
  }

  const origin = engine.originOf(url);
  const { refusals } = origin;
  // The browser would revalidate with another user's date, which can earn this one a 304.
  const mode = isPersonal ? 'no-store' : 'no-cache';
  // XHR has no cache mode, so there the browser's cache may answer.
  const leaveToBrowser = (): Promise<Exchange> =>
    send(load, url, { cache: engine.usesFetch ? mode : undefined });
  const mayLeaveToBrowser = (): boolean => engine.usesFetch || !isPersonal;
  const isRefused = refusals >= REFUSALS_NEEDED && engine.now() < origin.refusedAt + REFUSAL_MEMORY;
  if ((isRefused && mayLeaveToBrowser()) || (!etag && engine.usesFetch)) return leaveToBrowser();

  const exchange = await send(load, url, { ifNoneMatch: etag ?? MATCHES_NOTHING });
  const { response, error } = exchange;
  if (response?.status) origin.refusals = -1;
  const maySuspectPreflight =
    error?.kind === 'network' &&
    !engine.isServer &&
    originOfUrl(response!.url ?? url) !== pageOrigin() &&
    // CORS can differ by route, so even a proven origin is doubted in the end.
    (origin.refusals >= 0 || feed.failures > 2);
  if (!maySuspectPreflight) return exchange;
  if (!mayLeaveToBrowser()) {
    error.message += '; if preflight refuses If-None-Match, use provideHttpClient(withFetch())';
    return exchange;
  }
  // On XHR a copy that is still fresh would answer, and pass an outage off as a refusal.
  const isFresh = cached && engine.now() < cached.receivedAt + (cached.lifetime ?? 0);
  if (!engine.usesFetch && isFresh) return exchange;

  const plain = await leaveToBrowser();
  if (plain.response?.status) {
    // Counted from where this request began, so that simultaneous ones count once.
    origin.refusals = Math.max(refusals, 0) + 1;
    origin.refusedAt = engine.now();
  }
  return plain;
}
