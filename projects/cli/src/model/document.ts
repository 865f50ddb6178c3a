// The parts of an OpenAPI document that the generator reads for itself.

export type Referable<T> = T & { $ref?: string };

export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  nullable?: boolean;
  writeOnly?: boolean;
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  prefixItems?: Schema[];
  allOf?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
}

export interface Encoding {
  style?: string;
  explode?: boolean;
  allowReserved?: boolean;
}

export type Content = Record<string, { schema?: Schema; encoding?: Record<string, Encoding> }>;

export interface Parameter extends Encoding {
  name: string;
  in: string;
  required?: boolean;
  schema?: Schema;
  content?: Content;
}

export interface Response {
  headers?: Record<string, unknown>;
  content?: Content;
}

export type Security = Record<string, string[]>[];

export interface OperationObject {
  operationId?: string;
  tags?: string[];
  summary?: string;
  description?: string;
  deprecated?: boolean;
  parameters?: Referable<Parameter>[];
  requestBody?: Referable<{ content?: Content }>;
  responses?: Record<string, Referable<Response>>;
  security?: Security;
  [extension: `x-${string}`]: unknown;
}

export const METHODS = [
  'get',
  'put',
  'post',
  'delete',
  'options',
  'head',
  'patch',
  'trace',
] as const;

export type PathItem = { parameters?: Referable<Parameter>[] } & {
  [Method in (typeof METHODS)[number]]?: OperationObject;
};

export interface Document {
  openapi: string;
  paths?: Record<string, PathItem>;
  webhooks?: Record<string, PathItem>;
  components?: { schemas?: Record<string, Schema>; pathItems?: Record<string, PathItem> };
  security?: Security;
}

export function segmentsOf(pointer: string): string[] {
  const unescape = (segment: string): string =>
    segment
      .replace(/(%[\da-f]{2})+/gi, decodeURIComponent)
      .replaceAll('~1', '/')
      .replaceAll('~0', '~');
  return pointer.split('/').slice(1).filter(Boolean).map(unescape);
}

export function pointedAt(document: Document, pointer: string): unknown {
  return segmentsOf(pointer).reduce<unknown>((node, segment) => {
    const fields = Object(node) as Referable<Record<string, unknown>>;
    const holder = segment in fields ? fields : dereference(document, fields);
    return holder?.[segment];
  }, document);
}

/** Follows references to their end. Loading has shown that there is one. */
export function dereference<T extends object | undefined>(document: Document, node: T): T {
  const pointer = (node as Referable<object> | undefined)?.$ref;
  return typeof pointer === 'string'
    ? dereference(document, pointedAt(document, pointer) as T)
    : node;
}

/** The media type that the client reads or writes by preference. */
export function jsonTypeOf(content: Content | undefined): string | undefined {
  const types = Object.keys(content ?? {});
  return (
    types.find((type) => type === 'application/json') ??
    types.find((type) => type.includes('json') || type === '*/*')
  );
}
