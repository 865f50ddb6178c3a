import type { PageProgress } from '../engine/content';
import type { View } from '../engine/view';
import type { EtagFetcherError } from '../model/etag-fetcher-error';

/** Everything about a fetcher at one moment. */
export interface FetcherState<T, ErrorBody = unknown> {
  /** The last good value. */
  readonly value: T | undefined;
  readonly hasValue: boolean;
  /** The last attempt's failure, until one succeeds. */
  readonly error: EtagFetcherError<ErrorBody> | undefined;
  /** A request is out. */
  readonly loading: boolean;
  /** The value should have been renewed by now: polling is paused, failing or just catching up. */
  readonly stale: boolean;
  /** Epoch milliseconds; undefined while loading, paused or not polling. */
  readonly nextPollAt: number | undefined;
  /** The response's `ETag`, for `ifMatch`. */
  readonly etag: string | undefined;
  /** A paged list has pages that `loadMore` can add. */
  readonly hasMore: boolean;
  /** How far the latest walk over a paged list has come. */
  readonly progress: PageProgress | undefined;
}

const states = /* @__PURE__ */ new WeakMap<View, FetcherState<unknown>>();

export function errorOf(view: View): EtagFetcherError | undefined {
  return view.feed?.error ?? view.ownError;
}

export function isLoading(view: View): boolean {
  return !!view.feed?.load?.hasDispatched;
}

/** The same object for as long as nothing in it changes. */
export function stateOf(view: View): FetcherState<unknown> {
  const { feed, box, ownError } = view;
  const state: FetcherState<unknown> = {
    value: box?.value,
    hasValue: !!box,
    error: errorOf(view),
    loading: isLoading(view),
    stale: !!box && (!!ownError || !!feed?.isStale),
    nextPollAt: feed && feed.due < Infinity ? feed.due : undefined,
    etag: ownError ? undefined : feed?.content?.response.etag,
    hasMore: !!feed?.content?.hasMore,
    progress: feed?.progress,
  };
  const last = states.get(view);
  const keys = Object.keys(state) as (keyof typeof state)[];
  if (last && keys.every((key) => Object.is(state[key], last[key]))) return last;
  states.set(view, state);
  return state;
}
