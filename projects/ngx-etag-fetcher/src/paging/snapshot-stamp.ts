import { parseCacheControl, parseSeconds } from '../headers/cache-control';
import { parseHttpDate } from '../headers/http-date';
import type { Page } from './page-walk';

const LONGEST_MARGIN = 3000;

/** As received: the stored one of a page that did not change belongs to an earlier snapshot. */
export function stampOf(page: Page): string | null {
  return page.received.get('last-modified');
}

/** The stamp that all pages carry, if they do. */
export function commonStamp(pages: readonly Page[]): string | undefined {
  const stamp = stampOf(pages[0]!);
  return stamp && pages.every((page) => stampOf(page) === stamp) ? stamp : undefined;
}

/** Whether a cache served a page whose window had ended before another page was made. */
export function hasLaggingPage(pages: readonly Page[]): boolean {
  const windows = pages.map(windowOf);
  const newest = Math.max(...windows.map(({ start }) => start || 0));
  return windows.some(({ start, end }) => start < end && end <= newest);
}

/** Whether the page has so little of its window left that a walk would not end within it. */
export function isAboutToExpire(page: Page): boolean {
  const { start, end } = windowOf(page);
  const maxAge = parseSeconds(parseCacheControl(page.headers.get('cache-control')).get('max-age'));
  const window = maxAge ?? (start < end ? end - start : Infinity);
  return page.expiresIn > 0 && page.expiresIn < Math.min(LONGEST_MARGIN, window / 4);
}

/** NaN stands for a missing date, and fails every comparison. */
function windowOf({ received }: Page): { start: number; end: number } {
  const date = (name: string): number => parseHttpDate(received.get(name), Date.now()) ?? NaN;
  return { start: date('last-modified'), end: date('expires') };
}
