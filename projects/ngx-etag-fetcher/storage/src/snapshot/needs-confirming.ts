import type { ɵFeed, ɵLoad } from 'ngx-etag-fetcher';

/**
 * Whether content that this page did not ask for has no lifetime to vouch for it. Such content is
 * never polled, so it would otherwise pass for the answer to the page's first request.
 */
export function needsConfirming(feed: ɵFeed, settings: ɵLoad['settings']): boolean {
  return (
    !feed.content!.response.lifetime &&
    !feed.satisfies('fresh', { ...settings, freshWithoutHeaders: false })
  );
}
