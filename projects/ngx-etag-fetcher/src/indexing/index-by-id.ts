import { type Signal, computed, untracked } from '@angular/core';
import { Observable, distinctUntilChanged, filter, map } from 'rxjs';
import type { EtagResource } from '../client/etag-resource';
import type { View } from '../engine/view';
import type { FetcherWithEtag } from '../fetcher/fetcher-with-etag';
import { pagePreviews, pagesOfList } from '../model/list-pages';
import { type ItemChanges, ItemTable } from './item-table';

/** A fetcher's list by id. Subscribing to any of its observables starts the polling. */
export interface ItemIndex<Id, Item> {
  /** From the known list, without a request. */
  load(id: Id): Item | undefined;
  loadMany(ids: readonly Id[]): (Item | undefined)[];
  /** The item, and then each change of it. `undefined` while it is not in the list. */
  watch(id: Id): Observable<Item | undefined>;
  /** The list, in which unchanged items keep their identity. Empty while none is known. */
  readonly items$: Observable<readonly Item[]>;
  /** The whole list as a reset, and then each difference. */
  readonly changes$: Observable<ItemChanges<Item>>;
}

/** A resource's list by id. `load` and `loadMany` are tracked like signals. */
export interface SignalIndex<Id, Item> extends Pick<ItemIndex<Id, Item>, 'load' | 'loadMany'> {
  readonly items: Signal<readonly Item[]>;
  /** The difference from the list as it was last read. */
  readonly changes: Signal<ItemChanges<Item>>;
}

/** One version of the list. Subscribers walk the chain, so none misses a step. */
interface Version<Item> {
  list: readonly Item[] | undefined;
  feedId: string | undefined;
  changes: ItemChanges<Item>;
  next?: Version<Item>;
}

/**
 * Indexes a live list by a field. Each update costs only the pages that changed. Given a resource,
 * it returns signals.
 *
 * ```ts
 * const users = indexById(client.watch<User[]>('/api/users'), 'id');
 * users.watch(7).subscribe(show);
 * ```
 */
export function indexById<Item, Key extends keyof Item>(
  fetcher: Pick<FetcherWithEtag<readonly Item[]>, 'value$' | 'ɵview'>,
  key: Key,
): ItemIndex<Item[Key], Item>;
export function indexById<Item, Key extends keyof Item>(
  resource: Pick<EtagResource<readonly Item[] | undefined>, 'value'> & { fetcher: Signal<unknown> },
  key: Key,
): SignalIndex<Item[Key], Item>;
export function indexById<Item, Key extends keyof Item>(
  source:
    | Pick<FetcherWithEtag<readonly Item[]>, 'value$' | 'ɵview'>
    | { value: Signal<readonly Item[] | undefined>; fetcher: Signal<unknown> },
  key: Key,
): ItemIndex<Item[Key], Item> | SignalIndex<Item[Key], Item> {
  const table = new ItemTable<Item[Key], Item>((item) => item[key]);
  let latest: Version<Item> | undefined;
  const advance = (list: readonly Item[] | undefined, view: View | undefined): Version<Item> => {
    const feedId = view?.feed?.id;
    if (latest && latest.list === list && (!list || latest.feedId === feedId)) return latest;
    if (list && !Array.isArray(list))
      throw new TypeError('indexById needs a value that is an array');
    // A converted row is the app's own object, which must not find its way into a cached body.
    const isRaw =
      !!list && pagesOfList.get(list)?.[0] === (view?.feed?.content?.raw as unknown[] | null)?.[0];
    if (view && isRaw) pagePreviews.set(view, (rows) => table.preview(rows as Item[]));
    const isReset = !list || !latest?.list || latest.feedId !== feedId;
    const version = { list, feedId, changes: table.update(list ?? [], isReset) };
    if (latest) latest.next = version;
    return (latest = version);
  };
  const lookups = (
    catchUp: () => unknown,
  ): Pick<ItemIndex<Item[Key], Item>, 'load' | 'loadMany'> => ({
    load: (id) => (catchUp(), table.byId.get(id)),
    loadMany: (ids) => (catchUp(), ids.map((id) => table.byId.get(id))),
  });

  if (!('ɵview' in source)) {
    const version = computed(() => {
      const fetcher = source.fetcher() as { ɵview: View } | undefined;
      const list = source.value();
      return untracked(() => advance(list, fetcher?.ɵview));
    });
    return {
      ...lookups(version),
      items: computed(() => (version(), table.items)),
      changes: computed(() => version().changes),
    };
  }

  const view = source.ɵview;
  const catchUp = (): Version<Item> => {
    view.peek();
    return advance(view.box?.value as readonly Item[] | undefined, view);
  };
  const select = <T>(read: () => T): Observable<T> =>
    source.value$.pipe(
      map(() => (catchUp(), read())),
      distinctUntilChanged(),
    );
  return {
    ...lookups(catchUp),
    watch: (id) => select(() => table.byId.get(id)),
    items$: select(() => table.items),
    changes$: changesOf(source.value$.pipe(map(catchUp)), table).pipe(filter(isNews)),
  };
}

function changesOf<Id, Item>(
  versions$: Observable<Version<Item>>,
  table: ItemTable<Id, Item>,
): Observable<ItemChanges<Item>> {
  return new Observable((subscriber) => {
    let seen: Version<Item> | undefined;
    return versions$.subscribe({
      next(version) {
        while (seen?.next) subscriber.next((seen = seen.next).changes);
        if (seen || !version.list) return;
        seen = version;
        subscriber.next({ added: table.items, updated: [], removed: [], isReset: true });
      },
      error: (error: unknown) => subscriber.error(error),
    });
  });
}

function isNews<Item>({ added, updated, removed, isReset }: ItemChanges<Item>): boolean {
  return isReset || added.length + updated.length + removed.length > 0;
}
