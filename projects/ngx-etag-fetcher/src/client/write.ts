import type { HttpResponse } from '@angular/common/http';
import { Subscription } from 'rxjs';
import type { Engine } from '../engine/engine';
import { send } from '../engine/send';
import type { Session } from '../engine/session';
import { type Settings, toHeaders, toTarget } from '../engine/target';
import type { AuthProvider } from '../model/auth-provider';
import { EtagFetcherError, toFetcherError } from '../model/etag-fetcher-error';
import type { EntryMatch, EtagRequest, RequestLimits } from '../model/options';
import { outsideAngular } from '../platform/zone';
import { type Matcher, atPath, forgiving, toMatcher } from './entry-matcher';

/** A change to show while a write is on its way. Made by `optimisticUpdate`. */
export interface OptimisticUpdate {
  /** Not for apps. Returns what to call when the write has ended. */
  readonly ɵapply: (
    engine: Engine,
    who: string,
  ) => (hasSucceeded: boolean, hasOutdated: boolean) => void;
}

/** The options of `EtagClient.execute`. */
export interface ExecuteOptions extends RequestLimits {
  /** What the write outdates, besides its own URL. */
  invalidates?: EntryMatch | readonly EntryMatch[];
  /** The ETag that the write is based on. If it is outdated, the error's `kind` is `conflict`. */
  ifMatch?: string;
  optimistic?: OptimisticUpdate | readonly OptimisticUpdate[];
  /** Writes as somebody other than the app's `AuthProvider` does; `null` writes as nobody. */
  auth?: AuthProvider | null;
}

export async function write<T>(
  engine: Engine,
  session: Session,
  request: EtagRequest,
  settings: Settings & ExecuteOptions,
): Promise<T> {
  const { url } = request;
  const { ifMatch, invalidates, optimistic = [] } = settings;
  const headers = toHeaders(request.headers);
  const target = toTarget(
    { ...request, headers: ifMatch ? headers.set('If-Match', ifMatch) : headers },
    // A write has no cache entry, so its body need not be serialised for an id.
    { key: '' },
  );
  const isOutdated = outdatedBy(url, invalidates);
  const scope = new Subscription();
  const endings: ReturnType<OptimisticUpdate['ɵapply']>[] = [];
  let hasOutdated = false;
  let hasSucceeded = false;
  scope.add(engine.app?.tasks.add());
  try {
    const who = await identify(session, scope);
    for (const update of [optimistic].flat()) endings.push(update.ɵapply(engine, who));
    const onWrongUser = (): never => {
      throw new EtagFetcherError('request', url, 'the user changed before the write was sent');
    };
    const task = {
      engine,
      session,
      who,
      target,
      settings,
      scope,
      isBackground: false,
      onWrongUser,
    };
    const { response, error } = await outsideAngular(() => send(task, url));
    // An interceptor that throws may have done so after the write had landed.
    hasOutdated = outdatesCache(response?.status);
    // A write may answer 200 with no body, or with plain text.
    if (error && error.kind !== 'body') throw error;
    hasSucceeded = true;
    return ((response as HttpResponse<T>).body ?? null) as T;
  } catch (cause) {
    throw toFetcherError(cause, 'request', url);
  } finally {
    if (hasOutdated) engine.invalidate(isOutdated, false);
    endings.forEach((end) => end(hasSucceeded, hasOutdated));
    scope.unsubscribe();
  }
}

/** A write whose answer was lost may have landed, and a conflict proves that another one has. */
export function outdatesCache(status = 0): boolean {
  return status < 400 || status > 499 || status === 409 || status === 412;
}

/** The entries that a write to `url` outdates. */
export function outdatedBy(url: string, invalidates: ExecuteOptions['invalidates'] = []): Matcher {
  return forgiving(toMatcher([atPath(url), invalidates].flat()));
}

/** Who is asking at the time of the call or, if that is not yet known, as soon as it is. */
async function identify(session: Session, scope: Subscription): Promise<string> {
  const isKnown = new Promise<void>((whoChanged) => {
    const member = { whoChanged };
    session.join(member);
    scope.add(() => session.leave(member));
  });
  if (session.who === undefined) await isKnown;
  if (session.needsLookup) await session.headers();
  return session.who!;
}
