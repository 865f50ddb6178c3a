import type { HttpHeaders } from '@angular/common/http';

/** A header's value. Backends differ on whether a repeated header is one value or several. */
export function headerValue(headers: HttpHeaders, name: string): string | null {
  return headers.getAll(name)?.join(', ') ?? null;
}

/**
 * Headers as one string, which `new HttpHeaders(text)` reads back, laid over `stored` ones. A string
 * takes a fraction of the memory of `HttpHeaders`, and can be stored.
 */
export function headerText(headers: HttpHeaders, stored = ''): string {
  const kept = stored.split('\n').filter((line) => line && !headers.has(line.split(':', 1)[0]!));
  const lines = headers
    .keys()
    .map((name) => `${name.toLowerCase()}: ${headerValue(headers, name)}`);
  return kept.concat(lines).sort().join('\n');
}
