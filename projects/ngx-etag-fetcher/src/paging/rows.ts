import type { Page, PageWalk } from './page-walk';

export type Rows = readonly unknown[];

/** The options that all built-in strategies share. */
export interface ListOptions {
  /** Reads this many pages at first, and leaves the rest to `loadMore`. All of them by default. */
  initialPages?: number;
  /** The field of the body that holds the rows. Not needed if it is the only array there. */
  items?: string;
}

const NO_ROWS: Rows = [];

/** Checks the options that are counts, and returns the strategy's key. */
export function strategyKey(name: string, options: object): string {
  const entries = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [option, value] of entries) {
    const isCount = option === 'initialPages' || option === 'concurrency';
    if (isCount && !(value >= 1 && Math.floor(value) === value)) {
      throw new RangeError(`${name}: ${option} must be a whole number of 1 or more, not ${value}`);
    }
  }
  return JSON.stringify([name, ...entries.filter(([option]) => option !== 'concurrency').sort()]);
}

export function rowsOf(walk: PageWalk, { body }: Page, items: string | undefined): Rows {
  if (body === null) return NO_ROWS;
  const fields = Object(body) as Record<string, unknown>;
  const candidates = items ? [fields[items]] : Array.isArray(body) ? [body] : Object.values(fields);
  const arrays = candidates.filter(Array.isArray);
  if (arrays.length === 1) return arrays[0]!;
  throw walk.error(
    items ? `a page has no list "${items}"` : 'a page is not a list; name its list with `items`',
  );
}

/** Reads a row's id. A row that is a number or a string is its own id. */
export function idReader(walk: PageWalk, field: string): (row: unknown) => string | number {
  return (row) => {
    const id = typeof row === 'object' ? (row as Record<string, unknown> | null)?.[field] : row;
    if (typeof id === 'string' || typeof id === 'number') return id;
    throw walk.error(`a row has no id in "${field}"`);
  };
}

/** The rows whose ids are not in `seen`, which gets them. The same array if that is all of them. */
export function unseenRows(rows: Rows, idOf: (row: unknown) => unknown, seen: Set<unknown>): Rows {
  const unseen = rows.filter((row) => seen.size < seen.add(idOf(row)).size);
  return unseen.length === rows.length ? rows : unseen;
}

export function idsOf(pages: readonly Rows[], idOf: (row: unknown) => unknown): Set<unknown> {
  const ids = new Set();
  for (const rows of pages) for (const row of rows) ids.add(idOf(row));
  return ids;
}

export function areSamePages(a: readonly Rows[], b: readonly Rows[]): boolean {
  const [left, right] = [a, b].map((pages) => pages.filter((rows) => rows.length));
  return left!.length === right!.length && left!.every((rows, at) => rows === right![at]);
}
