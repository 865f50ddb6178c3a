export { type EtagCacheOptions, etagCache } from './etag-cache';
export { type EtagInterceptorOptions, etagInterceptor } from './etag-interceptor';
