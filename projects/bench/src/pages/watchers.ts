import { HttpClient } from '@angular/common/http';
import { type Injector, NgZone, effect, runInInjectionContext } from '@angular/core';
import {
  QueryClient,
  QueryObserver,
  type QueryObserverOptions,
  injectQuery,
} from '@tanstack/angular-query-experimental';
import { EtagClient, etagResource } from 'ngx-etag-fetcher';
import * as names from '../names';
import {
  type Answer,
  type Get,
  getThroughBrowserCache,
  getWithFetch,
  getWithHttpClient,
  untilExpired,
} from './conditional-get';

/** Keeps a URL's value live, and calls `show` with each new one. Returns what an app would keep. */
export type Watch = (url: string, show: (value: unknown) => void) => unknown;

/** The contestants that can poll by `Expires`. With `needsHttpClient`, none calls `fetch` itself. */
export function createWatch(contestant: string, app: Injector, needsHttpClient: boolean): Watch {
  const zone = app.get(NgZone);
  const viaHttpClient = getWithHttpClient(app.get(HttpClient));
  const query = queryOptions(
    needsHttpClient ? (url) => viaHttpClient(url) : getThroughBrowserCache,
  );
  const asSignal =
    (create: (url: string) => () => unknown): Watch =>
    (url, show) =>
      runInInjectionContext(app, () => {
        const value = create(url);
        return effect(() => value() !== undefined && show(value()));
      });
  const outsideZone =
    (watch: Watch): Watch =>
    (url, show) =>
      zone.runOutsideAngular(() => watch(url, show));

  const contestants: Record<string, Watch> = {
    [names.OURS]: (url, show) => app.get(EtagClient).watch(url).data$.subscribe(show),
    [names.OUR_RESOURCE]: asSignal((url) => etagResource(() => url).value),
    [names.TANSTACK]: outsideZone((url, show) => {
      const observer = new QueryObserver(app.get(QueryClient), query(url));
      const { data } = observer.getCurrentResult();
      if (data !== undefined) show(data);
      return observer.subscribe((result) => result.data !== undefined && show(result.data));
    }),
    [names.TANSTACK_SIGNALS]: asSignal((url) => injectQuery(() => query(url)).data),
    [names.HTTP_CLIENT_LOOP]: outsideZone(loop(viaHttpClient)),
    [names.FETCH_LOOP]: outsideZone(loop(getWithFetch)),
  };
  return contestants[contestant]!;
}

type QueryOptions = QueryObserverOptions<Answer<unknown>, Error, unknown>;

/** TanStack reads no headers, but its interval may be a function of the data. */
function queryOptions(get: Get): (url: string) => QueryOptions {
  const shared: Omit<QueryOptions, 'queryKey'> = {
    queryFn: ({ queryKey }) => get(queryKey[0] as string),
    select: ({ body }) => body,
    refetchInterval: ({ state }) => (state.data ? untilExpired(state.data) : false),
    // Finite ones would each cost another timer.
    staleTime: Infinity,
    gcTime: Infinity,
    notifyOnChangeProps: ['data'],
  };
  return (url) => ({ ...shared, queryKey: [url] });
}

function loop(get: Get): Watch {
  return async function poll(url, show, known?: Answer<unknown>) {
    const answer = await get(url, known);
    if (answer.body !== known?.body) show(answer.body);
    setTimeout(() => poll(url, show, answer), untilExpired(answer));
  };
}
