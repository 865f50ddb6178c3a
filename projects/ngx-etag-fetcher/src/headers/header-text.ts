import type { HttpHeaders } from '@angular/common/http';

/** A header's value. Backends differ on whether a repeated header is one value or several. */
export function headerValue(headers: HttpHeaders, name: string): string | null {
  return headers.getAll(name)?.join(', ') ?? null;
}

/**
 * Headers as one string, which `new HttpHeaders(text)` reads back; later sets replace earlier ones.
 * A string takes a fraction of the memory of `HttpHeaders`, and can be stored.
 */
export function headerText(...sets: HttpHeaders[]): string {
  const lines = new Map<string, string>();
  for (const headers of sets) {
    for (const name of headers.keys()) {
      lines.set(name.toLowerCase(), `${name.toLowerCase()}: ${headerValue(headers, name)}`);
    }
  }
  return [...lines.values()].sort().join('\n');
}
