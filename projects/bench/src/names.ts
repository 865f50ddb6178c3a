/** The contestants, as the tables name them. */
export const OURS = 'ngx-etag-fetcher';
export const OUR_RESOURCE = 'ngx-etag-fetcher, etagResource';
export const OUR_DESCRIPTORS = 'ngx-etag-fetcher, descriptors';
export const TANSTACK = 'TanStack Query';
export const TANSTACK_UNSHARED = 'TanStack Query, no structural sharing';
export const TANSTACK_WITH_ETAGS = 'TanStack Query around the fetch loop';
export const TANSTACK_SIGNALS = 'TanStack Query, injectQuery';
export const TANSTACK_PER_QUERY = 'TanStack Query, per-query persister';
export const TANSTACK_WHOLE_CLIENT = 'TanStack Query, persistQueryClient';
export const CASHEW = 'cashew';
export const HTTP_RESOURCE = 'httpResource';
export const HTTP_CLIENT_LOOP = 'HttpClient loop';
export const FETCH_LOOP = 'fetch loop';
export const ROWS_IN_MAP = 'Rows in a Map';
export const NO_STORE = 'fetch loop, no store';
export const OPENAPI_FETCH = 'openapi-fetch';
