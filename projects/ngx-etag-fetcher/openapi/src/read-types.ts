import type { PagingStrategy, WatchOptions } from 'ngx-etag-fetcher';
import type { RequestOptions } from './config';
import type { IsPaged, OperationResult, RowOf } from './operation-types';

/** What a read yields before its options have a say. A client that walks pages yields the rows. */
export type BodyOf<O, Paths, Walked> = [Walked] extends [never]
  ? OperationResult<O, Paths>
  : IsPaged<O> extends true
    ? RowOf<OperationResult<O, Paths>>[]
    : OperationResult<O, Paths>;

export type MaybePages = PagingStrategy | undefined;

/** What `convert` gets: the body, or the list that `pages` and `convertItem` make of it. */
export type RawOf<Body, Pages, Row> = [Row] extends [never]
  ? Pages extends PagingStrategy
    ? RowOf<Body>[]
    : Body
  : Row[];

export type ValueOf<Body, Pages, Row, T> = [T] extends [never] ? RawOf<Body, Pages, Row> : T;

/** `EtagClient.watch`'s options, typed by the operation. `Pages`, `Row` and `T` are inferred. */
export interface ReadOptions<Body, Pages, Row, T>
  extends
    Omit<WatchOptions<unknown>, 'pages' | 'convertItem' | 'convert' | 'isEqual'>,
    RequestOptions {
  /** Reads the list in pages. The value is the array of all rows. */
  pages?: Pages;
  /** Converts each row of a list, before `convert`. */
  convertItem?: (item: RowOf<Body>) => Row;
  convert?: (raw: NoInfer<RawOf<Body, Pages, Row>>) => T;
  /** Whether a new value is the same as the current one. Deep equality by default. */
  isEqual?: (
    current: NoInfer<ValueOf<Body, Pages, Row, T>>,
    next: NoInfer<ValueOf<Body, Pages, Row, T>>,
  ) => boolean;
}
