import type { PagingStrategy } from '../fetcher/fetcher-options';
import type { PageWalk, WalkResult } from './page-walk';
import { pagingStrategy } from './paging-strategy';
import {
  type ListOptions,
  type Rows,
  idReader,
  idsOf,
  rowsOf,
  strategyKey,
  unseenRows,
} from './rows';

/** The options of `fromId`. */
export interface FromIdOptions extends ListOptions {
  /** The query parameter that takes the last row's id. `from_id` by default. */
  param?: string;
  /** The rows' id field. `id` by default. */
  id?: string;
  /** `backward`, the default: the newest rows come first. `forward`: they come last. */
  direction?: 'backward' | 'forward';
  /** For rows that change or vanish: each poll reads the loaded range again, and keeps no history. */
  reread?: boolean;
}

/**
 * Pages that continue from the last row's id, whether or not the server repeats that row. Polls ask
 * only for what is new, and rows that the server has since dropped are kept.
 *
 * ```ts
 * client.watch<Payment[]>('/api/payments', { pages: fromId({ id: 'payment_id' }) });
 * ```
 */
export function fromId(options: FromIdOptions = {}): PagingStrategy {
  return pagingStrategy(strategyKey('fromId', options), (walk) =>
    new IdPages(walk, options).read(),
  );
}

class IdPages {
  readonly #idOf: (row: unknown) => string | number;
  readonly #loaded: readonly Rows[];
  #loadedIds?: Set<unknown>;

  constructor(
    private readonly walk: PageWalk,
    private readonly options: FromIdOptions,
  ) {
    this.#idOf = idReader(walk, options.id ?? 'id');
    this.#loaded = walk.previous?.pages ?? [];
  }

  async read(): Promise<WalkResult> {
    const { previous, wantsMore } = this.walk;
    const { initialPages = Infinity, direction, reread } = this.options;
    if (!this.#loaded.length) return this.#follow(undefined, (_, count) => count >= initialPages);
    if (wantsMore) return this.#append(() => true);
    if (reread) return this.#reread();
    if (direction !== 'forward') return this.#prepend();
    if (!previous!.hasMore) return this.#append(() => false);
    // New rows lie beyond what is loaded, so only the time of the next poll is to be had.
    await this.walk.get(this.walk.url);
    return previous!;
  }

  async #prepend(): Promise<WalkResult> {
    const { pages } = await this.#follow(undefined, (rows) => rows.some(this.#isLoaded));
    const last = pages.at(-1) ?? [];
    const firstKnown = last.findIndex(this.#isLoaded);
    const newer = firstKnown < 0 ? pages : [...pages.slice(0, -1), last.slice(0, firstKnown)];
    return { ...this.walk.previous, pages: [...newer, ...this.#loaded] };
  }

  async #append(isEnough: () => boolean): Promise<WalkResult> {
    const { pages, hasMore } = await this.#follow(this.#lastLoadedId(), isEnough);
    const added = pages.map((rows) =>
      rows.some(this.#isLoaded) ? rows.filter((row) => !this.#isLoaded(row)) : rows,
    );
    if (added.length && !added.some((rows) => rows.length)) throw this.#loopError();
    return { pages: [...this.#loaded, ...added], hasMore };
  }

  /** The position is the range's last id. Rows after it only fill up their page. */
  async #reread(): Promise<WalkResult> {
    const { initialPages = Infinity } = this.options;
    const { position: endId = this.#lastLoadedId(), hasMore } = this.walk.previous!;
    const ids = [...idsOf(this.#loaded, this.#idOf)];
    const range = new Set(ids.slice(0, ids.indexOf(endId) + 1));
    let lastSeen: unknown;
    const result = await this.#follow(undefined, (rows, count) => {
      const seen = rows.map(this.#idOf).filter((id) => range.has(id));
      if (lastSeen !== endId)
        lastSeen = seen.includes(endId as number) ? endId : (seen.at(-1) ?? lastSeen);
      // If the last row has vanished, the range ends with the first page that is all strangers.
      const isPastRange = lastSeen === endId || (count > this.#loaded.length && !seen.length);
      return !!hasMore && isPastRange && count >= initialPages;
    });
    return { ...result, position: lastSeen };
  }

  /** Reads on from an id, until the list ends or `isEnough` says so of a page. */
  async #follow(
    from: string | number | undefined,
    isEnough: (rows: Rows, count: number) => boolean,
  ): Promise<WalkResult> {
    const { walk } = this;
    const { param = 'from_id', items } = this.options;
    const seen = new Set<unknown>([from]);
    const pages: Rows[] = [];
    for (;;) {
      const url = from === undefined ? walk.url : walk.urlWith(param, from);
      const all = rowsOf(walk, await walk.get(url), items);
      const rows = unseenRows(all, this.#idOf, seen);
      if (!rows.length) {
        if (all.every((row) => this.#idOf(row) === from)) return { pages, hasMore: false };
        throw this.#loopError();
      }
      if (isEnough(rows, pages.push(rows))) return { pages, hasMore: true };
      from = this.#idOf(rows.at(-1));
    }
  }

  #loopError(): Error {
    const { param = 'from_id' } = this.options;
    return this.walk.error(`the pages loop: ${param}=… gives only rows that came before`);
  }

  #lastLoadedId(): string | number {
    return this.#idOf(this.#loaded.at(-1)!.at(-1));
  }

  /** Most polls end at the first row, and need no set of all ids. */
  readonly #isLoaded = (row: unknown): boolean =>
    this.#idOf(row) === this.#idOf(this.#loaded[0]![0]) ||
    (this.#loadedIds ??= idsOf(this.#loaded, this.#idOf)).has(this.#idOf(row));
}
