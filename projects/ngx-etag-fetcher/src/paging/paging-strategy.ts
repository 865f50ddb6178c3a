import type { Answer } from '../engine/conditional-get';
import type { CachedResponse, Content } from '../engine/content';
import type { Load } from '../engine/load';
import type { PagingStrategy } from '../fetcher/fetcher-options';
import { EtagFetcherError, toFetcherError } from '../model/etag-fetcher-error';
import { joinPages } from './join-pages';
import type { PageWalk, WalkResult } from './page-walk';
import { type Rows, areSamePages } from './rows';
import { Walker } from './walker';

/** By content, or by feed while it has none: the answers of walks that did not get to their end. */
const leftovers = /* @__PURE__ */ new WeakMap<object, Map<string, Answer>>();
/** By content that a converter refused: what the walk began with, so that the bad rows can go. */
const fallbacks = /* @__PURE__ */ new WeakMap<Content, WalkResult | undefined>();

/**
 * Makes a paging strategy of your own. `key` tells it from other strategies, and from itself with
 * other options: lists are shared and stored under it.
 *
 * ```ts
 * const twoPages = pagingStrategy('two-pages', async (walk) => {
 *   const pages = await Promise.all([1, 2].map((page) => walk.get(walk.urlWith('page', page))));
 *   return { pages: pages.map(({ body }) => body as unknown[]) };
 * });
 * ```
 */
export function pagingStrategy<Position = unknown>(
  key: string,
  walk: (walk: PageWalk<Position>) => Promise<WalkResult<Position>>,
): PagingStrategy {
  return { ɵsource: { key, load: (load) => loadList(load, walk) }, ɵjoin: joinPages };
}

async function loadList<Position>(
  load: Load,
  walk: (walk: PageWalk<Position>) => Promise<WalkResult<Position>>,
): Promise<Content> {
  const { feed } = load;
  const old = feed.content;
  const answers = leftovers.get(old ?? feed) ?? new Map<string, Answer>();
  leftovers.set(old ?? feed, answers);
  const previous = old && (fallbacks.has(old) ? fallbacks.get(old) : resultOf(old));
  const walker = new Walker(load, previous as WalkResult<Position> | undefined, answers);
  // Failing walks over URLs that never repeat would pile up.
  if (answers.size > walker.maxPages) answers.clear();
  const content = await walk(walker)
    .then((result) => contentOf(result, walker, old))
    .catch((cause: unknown) => Promise.reject(toFetcherError(cause, 'paging', feed.url)));
  leftovers.delete(feed);
  // The scope closes after the views have converted the content.
  load.scope.add(() => {
    const isRefused = feed.isUnconverted && feed.views.every(({ ownError }) => ownError);
    if (isRefused) fallbacks.set(content, previous);
  });
  return content;
}

function resultOf({ raw, position, hasMore }: Content): WalkResult {
  return { pages: raw as Rows[], position, hasMore };
}

function contentOf(result: WalkResult, walker: Walker<unknown>, old: Content | undefined): Content {
  const { position, hasMore } = result;
  if (!result.pages.every(Array.isArray)) throw walker.error('a page of rows is not an array');
  const rows = result.pages.filter((page) => page.length);
  const inUse = new Set<unknown>(rows);
  const pages = new Map<string, CachedResponse>();
  let response = walker.wantsMore ? old!.response : undefined;
  for (const [url, kept] of old?.pages ?? []) {
    if (walker.wantsMore || inUse.has(kept.body)) pages.set(url, kept);
  }
  for (const url of walker.urls) {
    const answered = walker.answers.get(url)?.response;
    if (answered && (!response || response === pages.get(url))) response = answered;
    if (answered) pages.set(url, answered);
  }
  if (!response) {
    throw new EtagFetcherError('paging', walker.url, 'the strategy asked for no page', {
      retryable: false,
    });
  }
  const raw = old && areSamePages(old.raw as Rows[], rows) ? old.raw : rows;
  return { raw, response, source: 'network', pages, position, hasMore };
}
