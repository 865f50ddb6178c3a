/**
 * Where `withPersistence` keeps responses: strings under string keys. Each method may return a
 * promise. One that throws or hangs costs only the cache.
 *
 * ```ts
 * const values = new Map<string, string>();
 * const store: EtagStore = {
 *   get: (key) => values.get(key),
 *   set: (key, value) => values.set(key, value),
 *   delete: (key) => values.delete(key),
 *   keys: () => values.keys(),
 * };
 * ```
 */
export interface EtagStore {
  get(key: string): string | null | undefined | Promise<string | null | undefined>;
  set(key: string, value: string): unknown;
  delete(key: string): unknown;
  /** At least the keys that start with `prefix`. Others are ignored. */
  keys(prefix: string): Iterable<string> | AsyncIterable<string> | Promise<Iterable<string>>;
}

/** The options of the built-in stores. */
export interface StoreOptions {
  /** Keeps the store apart from others on the origin. `ngx-etag-fetcher` by default. */
  name?: string;
  /** In characters of keys and values. Beyond it, the least recently used entries go. */
  maxSize?: number;
}

/** What the built-in stores tell besides. On the server they are left alone. */
export interface BrowserStore extends EtagStore {
  readonly ɵbrowser: { readonly maxSize: number; readonly isPerTab: boolean };
}

export function readStoreOptions(
  { name = 'ngx-etag-fetcher', maxSize }: StoreOptions,
  defaultSize: number,
): Required<StoreOptions> {
  if (maxSize !== undefined && !(typeof maxSize === 'number' && maxSize > 0)) {
    throw new RangeError(`maxSize must be a number above 0, not ${maxSize}`);
  }
  return { name, maxSize: maxSize ?? defaultSize };
}
