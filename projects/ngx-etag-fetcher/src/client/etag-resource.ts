import {
  DestroyRef,
  Injector,
  type Signal,
  assertInInjectionContext,
  computed,
  effect,
  inject,
  signal,
  untracked,
} from '@angular/core';
import type { PageProgress } from '../engine/content';
import { stateOf } from '../fetcher/fetcher-state';
import type { FetcherWithEtag } from '../fetcher/fetcher-with-etag';
import type { EtagFetcherError } from '../model/etag-fetcher-error';
import type { EtagRequest } from '../model/options';
import type { WatchOptions } from './create-fetcher';
import { EtagClient } from './etag-client';

/** A live value as signals, shaped like `httpResource`'s. `T` includes the empty value. */
export interface EtagResource<T, ErrorBody = unknown> {
  /** The last good value. Unlike `httpResource`'s, it never throws. */
  readonly value: Signal<T>;
  readonly status: Signal<'idle' | 'loading' | 'reloading' | 'resolved' | 'error'>;
  readonly error: Signal<EtagFetcherError<ErrorBody> | undefined>;
  readonly isLoading: Signal<boolean>;
  /** The value should have been renewed by now. */
  readonly isStale: Signal<boolean>;
  /** As in `FetcherState`. */
  readonly nextPollAt: Signal<number | undefined>;
  readonly progress: Signal<PageProgress | undefined>;
  /** The fetcher for the current request, for `loadMore` and the like. */
  readonly fetcher: Signal<FetcherWithEtag<Exclude<T, undefined>, unknown, ErrorBody> | undefined>;
  hasValue(
    this: T extends undefined ? this : never,
  ): this is EtagResource<Exclude<T, undefined>, ErrorBody>;
  hasValue(): boolean;
  /** Asks the server now. Returns false if there is no request. */
  reload(): boolean;
  /** Stops polling. The injector's end does so too. */
  destroy(): void;
}

/** The options that resources add to a fetcher's. */
export interface ResourceOptions<T> {
  /** The value while none is known. */
  defaultValue?: T;
  /** Needed outside an injection context. */
  injector?: Injector;
}

/**
 * A live value that follows the signals which `request` reads. `undefined` means no request.
 *
 * ```ts
 * readonly user = etagResource<User>(() => `/api/users/${this.id()}`);
 * ```
 */
export function etagResource<T, RawT = T, Item = never>(
  request: () => string | EtagRequest | undefined,
  options: WatchOptions<T, RawT, Item> & ResourceOptions<T> & { defaultValue: NoInfer<T> },
): EtagResource<T>;
export function etagResource<T, RawT = T, Item = never>(
  request: () => string | EtagRequest | undefined,
  options?: WatchOptions<T, RawT, Item> & ResourceOptions<T>,
): EtagResource<T | undefined>;
export function etagResource<T, RawT>(
  request: () => string | EtagRequest | undefined,
  options: WatchOptions<T, RawT> & ResourceOptions<T> = {},
): EtagResource<T | undefined> {
  if (!options.injector) assertInInjectionContext(etagResource);
  const client = (options.injector ?? inject(Injector)).get(EtagClient);
  return resourceOf(() => {
    const current = request();
    return current === undefined ? undefined : untracked(() => client.watch(current, options));
  }, options);
}

/** The resource over whichever fetcher `createFetcher` returns, which it tracks. */
export function resourceOf<T, ErrorBody>(
  createFetcher: () => FetcherWithEtag<T, unknown, ErrorBody> | undefined,
  { defaultValue, injector = inject(Injector) }: ResourceOptions<T>,
): EtagResource<T | undefined, ErrorBody> {
  const isDestroyed = signal(false);
  const changes = signal(0);
  const fetcher = computed(() => (isDestroyed() ? undefined : createFetcher()), {
    equal: (a, b) =>
      a?.ɵview.target.id === b?.ɵview.target.id && a?.ɵview.session === b?.ɵview.session,
  });
  // Read from the fetcher, not copied by the effect, so that it is never the last request's.
  const state = computed(() => {
    changes();
    const view = fetcher()?.ɵview;
    if (view && !view.isListenedTo) untracked(() => view.peek());
    return view && stateOf(view);
  });
  const watcher = effect(
    (onCleanup) => {
      const current = fetcher();
      const subscription = untracked(() =>
        current?.state$.subscribe(() => untracked(() => changes.update((count) => count + 1))),
      );
      onCleanup(() => subscription?.unsubscribe());
    },
    { injector, manualCleanup: true },
  );
  const destroy = (): void => {
    forget();
    watcher.destroy();
    untracked(() => isDestroyed.set(true));
  };
  const forget = injector.get(DestroyRef).onDestroy(destroy);

  const value = computed(() => (state()?.hasValue ? (state()!.value as T) : defaultValue));
  const status = computed(() => {
    const current = state();
    if (!current) return 'idle';
    if (current.error && !current.loading) return 'error';
    if (!current.hasValue) return 'loading';
    return current.loading ? 'reloading' : 'resolved';
  });
  return {
    value,
    status,
    error: computed(() => state()?.error as EtagFetcherError<ErrorBody> | undefined),
    isLoading: computed(() => status() === 'loading' || status() === 'reloading'),
    isStale: computed(() => !!state()?.stale),
    nextPollAt: computed(() => state()?.nextPollAt),
    progress: computed(() => state()?.progress),
    fetcher,
    hasValue: () => value() !== undefined,
    reload: () => !!untracked(() => fetcher()?.refresh())?.catch(() => undefined),
    destroy,
  } as EtagResource<T | undefined, ErrorBody>;
}
