import { DOCUMENT, inject } from '@angular/core';

/** How long ago the page was rendered, in milliseconds. */
export interface PageAge {
  age: number;
  /** It was not rendered for this visit. */
  isReplayed: boolean;
}

/**
 * A page that was rendered for this visit is as old as its response, whatever the clocks say. Only
 * for a replayed one must the user's clock be trusted.
 */
export function injectPageAge(byClock: number, mayBeCached = false): PageAge {
  const [visit] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const sinceResponse = visit ? performance.now() - visit.responseStart : 0;
  const isReplayed =
    mayBeCached ||
    // Fewer bytes than the page has: it came from the browser's cache, perhaps after a 304.
    (!!visit && visit.transferSize < visit.encodedBodySize) ||
    !!inject(DOCUMENT).querySelector('[ng-server-context="ssg"]');
  return { age: isReplayed ? Math.max(byClock, sinceResponse) : sinceResponse, isReplayed };
}
