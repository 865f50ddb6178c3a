import { isPlainObject } from '../model/copy-json';
import { deepEqual } from '../model/deep-equal';
import { concatPages, pagesOfList } from '../model/list-pages';

/** How one version of a list differs from the one before. */
export interface ItemChanges<Item> {
  readonly added: readonly Item[];
  /** As they are now. */
  readonly updated: readonly Item[];
  readonly removed: readonly Item[];
  /**
   * It does not follow from the last version: it is the first, or the user or the request changed.
   * Forget what you have; `added` is the whole list, and `removed` is empty.
   */
  readonly isReset: boolean;
}

type Pages<Item> = readonly (readonly Item[])[];

/** Items by id, brought from one version of a list to the next at the cost of its changed pages. */
export class ItemTable<Id, Item> {
  readonly byId = new Map<Id, Item>();
  /** The list, with the earlier object in place of each item that has not changed. */
  items: readonly Item[] = [];
  /** The pages as they came, and each one's rows with the earlier objects. */
  #pages = new Map<readonly Item[], readonly Item[]>();
  readonly #idOf: (item: Item) => Id;

  constructor(idOf: (item: Item) => Id) {
    this.#idOf = idOf;
  }

  /** Puts known objects in place of their twins, so that `update` need not compare a whole list at once. */
  preview(rows: Item[]): void {
    if (!this.byId.size || Object.isFrozen(rows)) return;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at]!;
      const old = isPlainObject(row) ? this.byId.get(this.#idOf(row)) : undefined;
      if (old && deepEqual(old, row)) rows[at] = old;
    }
  }

  update(list: readonly Item[], isReset: boolean): ItemChanges<Item> {
    const pages = pagesOf(list);
    const { byId } = this;
    if (isReset) byId.clear();
    // With repeated ids, a page that stays may hold the twin of a row that goes.
    const isIncremental = !isReset && byId.size === this.items.length;
    const known = isIncremental ? this.#pages : new Map<readonly Item[], readonly Item[]>();
    const current = new Set(pages);
    const gone = [...known].flatMap(([page, rows]) => (current.has(page) ? [] : [rows]));
    const departures = new Departures(isIncremental ? gone : [[...byId.values()]], this.#idOf);
    const added: Item[] = [];
    const updated: Item[] = [];
    // In place, so that neither the list nor the cache holds a second copy of an unchanged row.
    const items = writable(list);
    let start = 0;

    const reconcile = (page: readonly Item[]): readonly Item[] => {
      const rows = writable(page);
      for (let at = 0; at < rows.length; at++) {
        const item = rows[at]!;
        const id = this.#idOf(item);
        const old = departures.takeNext(id) ?? (byId.has(id) ? departures.take(id) : null);
        if (old === undefined) continue;
        if (old !== null && deepEqual(old, item)) {
          rows[at] = old;
        } else {
          byId.set(id, item);
          (old === null ? added : updated).push(item);
        }
      }
      return rows;
    };
    this.#pages = new Map();
    for (const page of pages) {
      const rows = known.get(page) ?? reconcile(page);
      this.#pages.set(page, rows);
      if (rows !== page || !known.has(page)) rows.forEach((row, at) => (items[start + at] = row));
      start += rows.length;
    }
    this.items = items;

    const removed = departures.rest();
    for (const item of removed) byId.delete(this.#idOf(item));
    return { added, updated, removed, isReset };
  }
}

/** The pages that a list was joined from, unless a converter has rearranged it since. */
function pagesOf<Item>(list: readonly Item[]): Pages<Item> {
  const pages = pagesOfList.get(list) as Pages<Item> | undefined;
  let at = 0;
  const isIntact = pages?.every((rows) => rows.every((row) => row === list[at++]));
  return isIntact && at === list.length ? pages! : [list];
}

/** Instances may differ in hidden fields, so the fetcher's own arrays of them are left alone. */
function writable<Item>(items: readonly Item[]): Item[] {
  return Object.isFrozen(items) || !isPlainObject(items[0]) ? [...items] : (items as Item[]);
}

/** The rows of the pages that were replaced. Most return in the same order, which needs no lookup. */
class Departures<Id, Item> {
  readonly #rows: Item[];
  readonly #skipped = new Map<Id, Item>();
  readonly #idOf: (item: Item) => Id;
  #next = 0;

  constructor(pages: Pages<Item>, idOf: (item: Item) => Id) {
    this.#rows = concatPages(pages);
    this.#idOf = idOf;
  }

  takeNext(id: Id): Item | undefined {
    const rows = this.#rows;
    const isNext = this.#next < rows.length && this.#idOf(rows[this.#next]!) === id;
    return isNext ? rows[this.#next++] : undefined;
  }

  /** Undefined if the row with that id has not departed, or has been taken. */
  take(id: Id): Item | undefined {
    while (!this.#skipped.has(id) && this.#next < this.#rows.length) {
      const row = this.#rows[this.#next++]!;
      this.#skipped.set(this.#idOf(row), row);
    }
    const row = this.#skipped.get(id);
    this.#skipped.delete(id);
    return row;
  }

  rest(): Item[] {
    return [...this.#skipped.values(), ...this.#rows.slice(this.#next)];
  }
}
