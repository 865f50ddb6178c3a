import type { Operation } from './operation';
import { givenEntries, isRecord, serializeQuery, toText } from './serialize-parameter';

/** The body as `HttpClient` takes it, with its `Content-Type` unless the browser must set that. */
export function serializeBody(
  body: unknown,
  { contentType = 'application/json', styles }: Operation,
): { body: unknown; contentType?: string } {
  if (body === undefined || body instanceof FormData || body instanceof URLSearchParams) {
    return { body };
  }
  const declared = contentType.includes('*') ? undefined : contentType;
  if (body instanceof Blob) {
    return { body, contentType: contentType === 'application/json' ? undefined : declared };
  }
  const isObject = typeof body === 'object' && body !== null;
  const isJsonLines = typeof body === 'string' && /ndjson|jsonl\b|json-seq/.test(contentType);
  const isJson = contentType === '*/*' ? isObject && !isBytes(body) : contentType.includes('json');
  if (isJson && !isJsonLines) {
    // HttpClient would send a string unquoted, and null not at all.
    return {
      body: isObject ? body : JSON.stringify(body),
      contentType: declared ?? 'application/json',
    };
  }
  if (isRecord(body) && contentType.startsWith('multipart/')) return { body: toFormData(body) };
  if (isRecord(body) && contentType.startsWith('application/x-www-form-urlencoded')) {
    return { body: serializeQuery(body, styles?.body), contentType };
  }
  if (typeof body === 'object') throw new TypeError(`give the ${contentType} body as a Blob`);
  return { body: String(body), contentType: declared };
}

function isBytes(body: unknown): boolean {
  return body instanceof ArrayBuffer || ArrayBuffer.isView(body);
}

function toFormData(fields: object): FormData {
  const form = new FormData();
  for (const [name, value] of givenEntries(fields)) {
    for (const item of [value].flat())
      form.append(name, item instanceof Blob ? item : toText(item));
  }
  return form;
}
