import type { HttpRequest } from '@angular/common/http';

const MATCHES_NOTHING = '"ngx-etag-fetcher"';

export function isRead({ method }: HttpRequest<unknown>): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** The browser's cache ignores `Authorization`, and would hand one user's answer to the next. */
export function pastBrowserCache(
  request: HttpRequest<unknown>,
  usesXhr: boolean,
): HttpRequest<unknown> {
  if (!isRead(request) || request.headers.has('If-None-Match')) return request;
  // XHR has no cache mode, but any validator takes a request to the server.
  if (usesXhr) return request.clone({ setHeaders: { 'If-None-Match': MATCHES_NOTHING } });
  // Revalidating is not enough: a date from one user's copy can earn the next user a 304.
  return request.clone({ cache: 'no-store' });
}
