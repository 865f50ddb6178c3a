const DIRECTIVE = /([^\s,="]+)(?:=(?:"((?:\\.|[^"\\])*)"?|([^\s,]*)))?/g;

/** Maps each directive's lower-case name to its argument. Of a repeated one, the first counts. */
export function parseCacheControl(text: string | null): Map<string, string> {
  const directives = new Map<string, string>();
  for (const [, name, quoted, token] of (text ?? '').toLowerCase().matchAll(DIRECTIVE)) {
    if (!directives.has(name!)) directives.set(name!, quoted ?? token ?? '');
  }
  return directives;
}

/** Reads delta-seconds (RFC 9111 §1.2.2) as milliseconds. */
export function parseSeconds(text: string | null | undefined): number | undefined {
  return /^\d+$/.test(text ?? '') ? Math.min(+text!, 2 ** 31) * 1000 : undefined;
}
