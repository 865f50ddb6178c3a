import type { PagingStrategy } from '../fetcher/fetcher-options';
import { headerValue } from '../headers/header-text';
import { findLink } from '../headers/link';
import { resolveUrl } from '../platform/page-url';
import type { Page, PageWalk, WalkResult } from './page-walk';
import { pagingStrategy } from './paging-strategy';
import { type ListOptions, type Rows, rowsOf, strategyKey } from './rows';
import { type Pass, getUnlessGone, hasLastPageHeld, settle, withoutRepeats } from './settle';

/** The options of `linkHeader`. */
export interface LinkHeaderOptions extends ListOptions {
  /** The rows' id field. Dropping repeated ids then replaces the confirming pass. */
  id?: string;
  /** Other origins that links may lead to. They get none of the request's headers or credentials. */
  origins?: readonly string[];
}

interface Position {
  /** The URLs of the loaded pages. */
  urls: string[];
  next?: string;
}

type Result = WalkResult<Position> & Pass;

/**
 * Pages chained by `Link: <…>; rel="next"` (RFC 8288), as GitHub sends them.
 *
 * ```ts
 * client.watch<Issue[]>('/api/issues', { pages: linkHeader({ id: 'id' }) });
 * ```
 */
export function linkHeader(options: LinkHeaderOptions = {}): PagingStrategy {
  const { initialPages = Infinity, id, items } = options;
  return pagingStrategy<Position>(strategyKey('linkHeader', options), async (walk) => {
    const { previous, wantsMore } = walk;
    const loaded = previous?.position?.urls ?? [];
    const depth = Math.max(initialPages, loaded.length + +wantsMore);
    if (wantsMore) {
      const longer = await follow(walk, options, loaded.length + 1, previous);
      if (longer && (id || (await hasLastPageHeld(walk, loaded.at(-1)!, items)))) return longer;
    }
    return settle(walk, () => follow(walk, options, depth));
  });
}

/** Undefined if a page that a link promised has vanished. */
async function follow(
  walk: PageWalk,
  { id, items, origins }: LinkHeaderOptions,
  depth: number,
  start?: WalkResult<Position>,
): Promise<Result | undefined> {
  const pages: Rows[] = [...(start?.pages ?? [])];
  const urls = new Set(start?.position!.urls);
  let next = start ? start.position!.next : walk.url;
  let page: Page | undefined;
  while (next && urls.size < depth) {
    // A 304 without `Link` leaves the stored one, which may have outlived its target.
    const isLinkOld = page && !page.received.has('link');
    page = urls.size ? await getUnlessGone(walk, next) : await walk.get(next);
    if (!page && !isLinkOld) return undefined;
    if (page) {
      urls.add(next);
      pages.push(rowsOf(walk, page, items));
    }
    next = page && nextUrl(walk, page, origins);
    if (urls.has(next!)) throw walk.error('the "next" links loop');
    walk.progress(urls.size, next ? lastPageNumber(page!, depth) : urls.size);
  }
  return {
    pages: id ? withoutRepeats(walk, pages, id) : pages,
    verdict: id || urls.size === 1 ? 'whole' : 'unknown',
    position: { urls: [...urls], next },
    hasMore: !!next,
  };
}

function nextUrl(walk: PageWalk, page: Page, origins: readonly string[] = []): string | undefined {
  const target = findLink(headerValue(page.headers, 'link'), 'next');
  if (target === undefined) return undefined;
  const own = resolveUrl(walk.url);
  const base = resolveUrl(page.url);
  if (!URL.canParse(target, base)) throw walk.error('the "next" link is not a URL');
  const { origin, pathname, search } = new URL(target, base);
  if (origin !== own.origin && !origins.includes(origin)) {
    throw walk.error(`the "next" link leads to ${origin}, which is not in \`origins\``);
  }
  // On the server, only the app's interceptors know what a relative URL is relative to.
  const staysRelative = origin === own.origin && !URL.canParse(walk.url) && pathname[1] !== '/';
  return (staysRelative && !walk.url.startsWith('//') ? '' : origin) + pathname + search;
}

function lastPageNumber(page: Page, depth: number): number | undefined {
  const number = /[?&]page=(\d+)/.exec(findLink(headerValue(page.headers, 'link'), 'last') ?? '');
  return number ? Math.min(+number[1]!, depth) : undefined;
}
