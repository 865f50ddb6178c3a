import type { EtagFetcherError } from 'ngx-etag-fetcher';

/** A failure in words for the dashboard's user. */
export function explain({ kind, status = 0, message }: EtagFetcherError): string {
  if (status === 420 || status === 429) return 'ESI has asked us to slow down.';
  if (status >= 500) return `ESI is having trouble (HTTP ${status}).`;
  if (status >= 400) return `ESI refused the request (HTTP ${status}).`;
  if (kind === 'network') return 'ESI cannot be reached.';
  return kind === 'timeout' ? 'ESI took too long to answer.' : message;
}
