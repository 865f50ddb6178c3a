import { deepEqual } from '../model/deep-equal';
import type { Page, PageWalk } from './page-walk';
import { type Rows, areSamePages, idReader, rowsOf, unseenRows } from './rows';

const MAX_PASSES = 4;
/** Gives a cache that is turning over the time to finish. */
const PAUSE_AFTER_TURNOVER = 1000;

/** One reading of a list whose rows can move between pages. */
export interface Pass {
  pages: readonly Rows[];
  /**
   * `whole`: one snapshot. `mixed`: not one. `unknown`: the server does not tell, so it takes two
   * passes that agree.
   */
  verdict: 'whole' | 'mixed' | 'unknown';
}

/** Reads the list until a pass can be trusted. */
export async function settle<Result extends Pass>(
  walk: PageWalk,
  readPass: () => Promise<Result | undefined>,
): Promise<Result> {
  let earlier = walk.previous?.pages;
  for (let passes = 1; ; passes++) {
    const pass = await readPass();
    // Rows can rest while their envelope or their URL changes with each answer.
    const same = (rows: Rows, at: number): Rows =>
      deepEqual(earlier?.[at], rows) ? earlier![at]! : rows;
    if (pass) pass.pages = pass.pages.map(same);
    if (pass?.verdict === 'whole') return pass;
    const isConfirmed = pass?.verdict === 'unknown' && earlier && areSamePages(earlier, pass.pages);
    if (isConfirmed) return pass;
    if (passes === MAX_PASSES) throw walk.error(`the list changed during each of ${passes} walks`);
    if (pass?.verdict !== 'unknown') await walk.wait(PAUSE_AFTER_TURNOVER);
    earlier = pass?.pages;
  }
}

/** Drops each row that repeats an earlier one's id. */
export function withoutRepeats(walk: PageWalk, pages: readonly Rows[], id: string): Rows[] {
  const seen = new Set();
  return pages.map((rows) => unseenRows(rows, idReader(walk, id), seen));
}

/** Whether no row can have crossed into the next page: the last loaded one is as it was. */
export async function hasLastPageHeld(
  walk: PageWalk,
  url: string,
  items: string | undefined,
): Promise<boolean> {
  const page = await getUnlessGone(walk, url);
  return !!page && deepEqual(rowsOf(walk, page, items), walk.previous!.pages.at(-1));
}

/** A later page, or undefined if the list has shrunk past it. */
export function getUnlessGone(walk: PageWalk, url: string): Promise<Page | undefined> {
  return walk.get(url).catch((error: { status?: number }) => {
    if (error.status === 404 || error.status === 410) return undefined;
    throw error;
  });
}
