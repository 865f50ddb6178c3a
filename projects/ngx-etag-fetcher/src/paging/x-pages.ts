import type { PagingStrategy } from '../fetcher/fetcher-options';
import type { Page, PageWalk, WalkResult } from './page-walk';
import { pagingStrategy } from './paging-strategy';
import { type ListOptions, rowsOf, strategyKey } from './rows';
import { type Pass, getUnlessGone, hasLastPageHeld, settle, withoutRepeats } from './settle';
import { commonStamp, hasLaggingPage, isAboutToExpire, stampOf } from './snapshot-stamp';
import { tooManyPages } from './walker';

/** The options of `xPages`. */
export interface XPagesOptions extends ListOptions {
  /** The query parameter, which counts from 1. `page` by default. */
  param?: string;
  /** The response header with the number of pages. `X-Pages` by default. */
  header?: string;
  /** How many pages are asked for at once. 6 by default. */
  concurrency?: number;
  /**
   * The server promises that all pages of a snapshot share their `Last-Modified`, as ESI does. Then
   * an unchanged one on page 1 ends a refresh.
   */
  sharedStamp?: boolean;
  /** The rows' id field. Where there is no `Last-Modified`, it replaces the confirming pass. */
  id?: string;
}

interface Position {
  stamp?: string;
  /** The server's number of pages, and how many of them are loaded. */
  count: number;
  depth: number;
}

type Result = WalkResult<Position> & Pass;

/** Long enough for the server to have begun the next window. */
const PAST_EXPIRY = 250;

/**
 * Numbered pages whose count a header gives. They are read in parallel, and emitted only as one
 * whole snapshot.
 *
 * ```ts
 * client.watch<Order[]>('/api/orders', { pages: xPages() });
 * ```
 */
export function xPages(options: XPagesOptions = {}): PagingStrategy {
  return pagingStrategy<Position>(strategyKey('xPages', options), (walk) =>
    new NumberedPages(walk, options).read(),
  );
}

class NumberedPages {
  #mayWait = true;
  /** What the latest answers said, for when page 1's 304 does not. */
  #latestCount?: number;

  constructor(
    private readonly walk: PageWalk<Position>,
    private readonly options: XPagesOptions,
  ) {}

  async read(): Promise<Result> {
    const { walk } = this;
    const { initialPages = Infinity } = this.options;
    const loaded = walk.previous?.position?.depth ?? 0;
    const depth = Math.max(initialPages, loaded + +walk.wantsMore);
    const extended = walk.wantsMore ? await this.#readNextPage() : undefined;
    return extended ?? settle(walk, () => this.#readPass(depth));
  }

  /** Undefined if the next page does not continue the loaded ones. */
  async #readNextPage(): Promise<Result | undefined> {
    const { walk } = this;
    const { items, id } = this.options;
    const { stamp, count, depth } = walk.previous!.position!;
    const page = await getUnlessGone(walk, this.#urlOf(depth + 1));
    if (!page || (this.#countOf(page) ?? count) !== count) return undefined;
    const isUnstamped = !stamp || !stampOf(page);
    const fits = isUnstamped
      ? id || (await hasLastPageHeld(walk, this.#urlOf(depth), items))
      : stampOf(page) === stamp;
    if (!fits) return undefined;
    const pages = [...walk.previous!.pages, rowsOf(walk, page, items)];
    walk.progress(depth + 1, depth + 1);
    return {
      pages: isUnstamped && id ? withoutRepeats(walk, pages, id) : pages,
      verdict: 'whole',
      position: { stamp, count, depth: depth + 1 },
      hasMore: depth + 1 < count,
    };
  }

  /** Undefined if the pass broke off, because the list had changed under it. */
  async #readPass(wantedDepth: number): Promise<Result | undefined> {
    const { walk } = this;
    const { sharedStamp, items, id } = this.options;
    const { previous } = walk;
    walk.progress(0);
    const first = await walk.get(this.#urlOf(1));
    const count =
      this.#countOf(first) ?? this.#latestCount ?? this.#countOf(first, first.headers) ?? 1;
    const depth = Math.min(count, wantedDepth);
    const known = previous?.position;
    const isKnown = known?.stamp === stampOf(first) && known.count === count;
    if (sharedStamp && isKnown && known.depth === depth) {
      walk.progress(depth, depth);
      return { ...previous!, verdict: 'whole' };
    }
    if (depth > walk.maxPages) throw tooManyPages(walk.url, walk.maxPages);
    if (depth > 1 && this.#mayWait && isAboutToExpire(first)) {
      this.#mayWait = false;
      await walk.wait(first.expiresIn + PAST_EXPIRY);
      return this.#readPass(wantedDepth);
    }

    const answers = await this.#readOthers(first, count, depth);
    if (!answers) return undefined;
    const stamp = commonStamp(answers);
    const pages = answers.map((page) => rowsOf(walk, page, items));
    const rest = { position: { stamp, count, depth }, hasMore: depth < count };
    if (stamp || depth === 1) return { pages, verdict: 'whole', ...rest };
    if (id && !answers.some((page) => page.headers.has('last-modified'))) {
      return { pages: withoutRepeats(walk, pages, id), verdict: 'whole', ...rest };
    }
    return { pages, verdict: hasLaggingPage(answers) ? 'mixed' : 'unknown', ...rest };
  }

  async #readOthers(first: Page, count: number, depth: number): Promise<Page[] | undefined> {
    const { walk } = this;
    const { concurrency = 6, sharedStamp } = this.options;
    const pages = [first];
    let stamp = stampOf(first);
    let isIntact = true;
    let asked = 1;
    let done = 1;
    walk.progress(done, depth);
    const work = async (): Promise<void> => {
      while (isIntact && asked < depth) {
        const number = ++asked;
        const page = await getUnlessGone(walk, this.#urlOf(number));
        const ownCount = page ? (this.#countOf(page) ?? count) : number - 1;
        if (ownCount !== count && isIntact) this.#latestCount = ownCount;
        const ownStamp = page && stampOf(page);
        stamp ??= ownStamp ?? null;
        isIntact &&= ownCount === count && !(sharedStamp && ownStamp && ownStamp !== stamp);
        pages[number - 1] = page!;
        walk.progress(++done, depth);
      }
    };
    await Promise.all(Array.from({ length: Math.min(concurrency, depth) }, work));
    return isIntact ? pages : undefined;
  }

  #urlOf(number: number): string {
    return this.walk.urlWith(this.options.param ?? 'page', number);
  }

  #countOf(page: Page, headers = page.received): number | undefined {
    const { header = 'X-Pages', items } = this.options;
    const text = headers.get(header)?.trim();
    if (text === undefined) return undefined;
    if (!/^\d+$/.test(text)) throw this.walk.error(`${header} is not a number: "${text}"`);
    if (+text) return +text;
    if (rowsOf(this.walk, page, items).length) throw this.walk.error(`${header} is 0, with rows`);
    return 1;
  }
}
