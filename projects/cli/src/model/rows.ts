import { type Document, type Schema, dereference, jsonTypeOf } from './document';
import type { Listed } from './list-operations';

/** A list's rows in the successful response: the body itself, or its one field that is an array. */
export function findRows(
  document: Document,
  { responses }: Listed,
): { schema: Schema; field?: string } | undefined {
  const content = responses.find(([status]) => status.startsWith('2'))?.[1].content;
  const body = content?.[jsonTypeOf(content) ?? '']?.schema;
  const isArray = (schema: Schema | undefined): boolean =>
    [dereference(document, schema)?.type].flat().includes('array');
  if (body && isArray(body)) return { schema: body };
  const [first, second] = Object.entries(dereference(document, body)?.properties ?? {}).filter(
    ([, schema]) => isArray(schema),
  );
  return first && !second ? { field: first[0], schema: first[1] } : undefined;
}
