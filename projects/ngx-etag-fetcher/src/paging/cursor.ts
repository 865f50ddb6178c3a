import type { PagingStrategy } from '../fetcher/fetcher-options';
import { deepEqual } from '../model/deep-equal';
import type { Page, PageWalk, WalkResult } from './page-walk';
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

/** The options of `cursor`. */
export interface CursorOptions extends ListOptions {
  /** The rows' id field. `id` by default. */
  id?: string;
}

type Direction = 'before' | 'after';
type Tokens = Partial<Record<Direction, string>>;
/** `passed` has the `before` tokens that `loadMore` has used, so that a loop shows. */
type Position = Tokens & { passed?: string[] };

/** What a server answers to a cursor that it no longer knows. */
const REFUSALS = [400, 404, 410];

/**
 * Pages of the form `{ <items>: [], cursor: { before, after } }`. It backfills with `before`, and
 * then follows `after`, so that each poll costs only the rows that changed.
 *
 * ```ts
 * client.watch<Job[]>('/api/jobs', { pages: cursor({ items: 'jobs' }) });
 * ```
 */
export function cursor(options: CursorOptions = {}): PagingStrategy {
  return pagingStrategy<Position>(strategyKey('cursor', options), (walk) =>
    read(walk, options, walk.previous).catch((error: { status?: number }) => {
      if (!walk.previous || walk.wantsMore || !REFUSALS.includes(error.status!)) throw error;
      return read(walk, options, undefined);
    }),
  );
}

async function read(
  walk: PageWalk,
  options: CursorOptions,
  previous: WalkResult<Position> | undefined,
): Promise<WalkResult<Position>> {
  const { initialPages = Infinity, items, id = 'id' } = options;
  const idOf = idReader(walk, id);
  let pages = previous?.pages ?? [];
  let { before, after } = previous?.position ?? {};
  const { passed } = previous?.position ?? {};
  const backfill = async (limit: number): Promise<void> => {
    const older = await follow(walk, items, 'before', before, limit);
    const seen = idsOf(pages, idOf);
    pages = [...pages, ...older.pages.map((rows) => unseenRows(rows, idOf, seen))];
    before = older.hasEnded ? undefined : older.token;
  };

  if (walk.wantsMore) {
    const used = [...(passed ?? []), before!];
    await backfill(1);
    if (used.includes(before!)) throw walk.error('the "before" cursor loops');
    return { pages, position: { before, after, passed: used }, hasMore: !!before };
  }
  const isFirstWalk = !after;
  if (isFirstWalk) {
    const first = await walk.get(walk.url);
    const rows = rowsOf(walk, first, items);
    pages = [unseenRows(rows, idOf, new Set())];
    before = rows.length ? tokenOf(first, 'before') : undefined;
    after = tokenOf(first, 'after');
    await backfill(initialPages - 1);
  }
  // A row that changed during the backfill has moved to this end, and would otherwise be missing.
  if (!isFirstWalk || pages.length > 1) {
    const newer = await follow(walk, items, 'after', after, Infinity);
    pages = withNewer(pages, newer.pages, idOf);
    after = newer.token;
  }
  return { pages, position: { before, after, passed }, hasMore: !!before };
}

function tokenOf({ body }: Page, direction: Direction): string | undefined {
  return (body as { cursor?: Tokens } | null)?.cursor?.[direction] || undefined;
}

/** Only an empty page is the end. `token` is where to go on from. */
async function follow(
  walk: PageWalk,
  items: string | undefined,
  direction: Direction,
  token: string | undefined,
  limit: number,
): Promise<{ pages: Rows[]; token: string | undefined; hasEnded: boolean }> {
  const pages: Rows[] = [];
  const used = new Set<string>();
  while (token && pages.length < limit) {
    const page = await walk.get(walk.urlWith(direction, token));
    const rows = rowsOf(walk, page, items);
    const next = tokenOf(page, direction);
    pages.push(rows);
    if (!rows.length || !next) return { pages, token, hasEnded: true };
    if (used.add(token).has(next)) throw walk.error(`the "${direction}" cursor loops`);
    token = next;
  }
  return { pages, token, hasEnded: false };
}

/** Known rows are replaced where they stand, and new ones go to the front. */
function withNewer(
  pages: readonly Rows[],
  newer: readonly Rows[],
  idOf: (row: unknown) => unknown,
): readonly Rows[] {
  const latest = new Map(newer.flat().map((row) => [idOf(row), row]));
  if (!latest.size) return pages;
  const replaced = pages.map((rows) => {
    const next = rows.map((row) => {
      const update = latest.get(idOf(row));
      return latest.delete(idOf(row)) && !deepEqual(row, update) ? update : row;
    });
    return next.some((row, at) => row !== rows[at]) ? next : rows;
  });
  return [[...latest.values()], ...replaced];
}
