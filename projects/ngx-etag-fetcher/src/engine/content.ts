import type { Freshness } from '../headers/freshness';

/** One URL's last good answer. Never changed in place: a 304 makes a new one with the same body. */
export interface CachedResponse extends Freshness {
  status: number;
  body: unknown;
  /** As `headerText` writes them, with those of later 304s merged in. */
  headers: string;
  etag?: string;
  receivedAt: number;
  /** How many answers in a row, before this one, arrived expired. */
  overdue: number;
}

/** Where a value came from. `transfer` is the server's render, and `tab` another tab. */
export type ValueSource = 'network' | 'memory' | 'store' | 'tab' | 'transfer';

/** All that is known about one resource: what a load yields, and what stores and tabs exchange. */
export interface Content {
  /** The body or, for a paged list, its rows as an array of arrays. */
  raw: unknown;
  /** The answer whose lifetime stands for the whole. */
  response: CachedResponse;
  source: ValueSource;
  /** A paged list's answers, by URL. */
  pages?: ReadonlyMap<string, CachedResponse>;
  /** Where a paging strategy left off. JSON. */
  position?: unknown;
  hasMore?: boolean;
}

/** How far the walk over a paged list has come. */
export interface PageProgress {
  done: number;
  /** Undefined where the server does not say. */
  total?: number;
}
