import { camelCase, wordsOf } from '../../../cli/src/model/identifiers';
import { OPENAPI_FETCH, OURS, OUR_DESCRIPTORS } from '../names';

interface Parameter {
  $ref?: string;
  name: string;
  in: string;
  required?: boolean;
  schema: { type?: string; enum?: unknown[] };
}

interface Operation {
  operationId: string;
  parameters?: Parameter[];
  responses: Record<string, { content?: Record<string, unknown> }>;
}

export interface Document {
  paths: Record<string, { get?: Operation }>;
  components: { parameters: Record<string, Parameter> };
}

interface Call {
  path: string;
  descriptor: string;
  /** Source text. */
  parameters: string;
}

/** Each call's result is used, so that its type must be worked out, and must not be `any`. */
const PREAMBLE = `
import '@angular/common/http';
declare function use<T>(value: T, ...mustBeTyped: 0 extends 1 & T ? [never] : []): void;
`;

/** For each contestant, a module that makes the same calls, beside the generator's `api` folder. */
export function writeCalls(document: Document, count: number): Record<string, string> {
  const calls = chooseCalls(document, count);
  const source = (setUp: string, write: (call: Call) => string): string =>
    PREAMBLE + [setUp, ...calls.map((call) => `use(${write(call)});`)].join('\n');
  const ourImport = `import { OpenApiClient } from 'ngx-etag-fetcher/openapi';`;
  const pathsImport = `import type { paths } from './api/types';`;
  return {
    [OURS]: source(
      `${ourImport} ${pathsImport} const client = new OpenApiClient<paths>({ baseUrl: '/' });`,
      ({ path, parameters }) => `await client.watch('${path}', ${parameters}).fetch()`,
    ),
    [OUR_DESCRIPTORS]: source(
      `${ourImport} import * as api from './api'; const client = new OpenApiClient({ baseUrl: '/' });`,
      ({ descriptor, parameters }) =>
        `await client.watch(api.${descriptor}, ${parameters}).fetch()`,
    ),
    [OPENAPI_FETCH]: source(
      `import createClient from 'openapi-fetch'; ${pathsImport} const client = createClient<paths>();`,
      ({ path, parameters }) => `(await client.GET('${path}', { params: ${parameters} })).data`,
    ),
  };
}

/** Reads of JSON that need path parameters and no others, spread evenly over the document. */
function chooseCalls({ paths, components }: Document, count: number): Call[] {
  const calls = Object.entries(paths).flatMap(([path, { get }]): Call[] => {
    if (!get?.responses['200']?.content?.['application/json']) return [];
    const required = (get.parameters ?? [])
      .map((own) => (own.$ref ? components.parameters[own.$ref.split('/').at(-1)!]! : own))
      .filter((parameter) => parameter.required);
    const isPlain = required.every((each) => each.in === 'path' && each.schema.type);
    if (!required.length || !isPlain) return [];
    const values = required.map(({ name, schema }) => [
      name,
      schema.enum?.[0] ?? (schema.type === 'string' ? 'text' : 1),
    ]);
    const parameters = JSON.stringify({ path: Object.fromEntries(values) });
    return [{ path, descriptor: camelCase(wordsOf(get.operationId)), parameters }];
  });
  return Array.from({ length: count }, (_, at) => calls[Math.floor((at * calls.length) / count)]!);
}
