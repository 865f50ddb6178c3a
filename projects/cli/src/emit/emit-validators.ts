import { type Document, type Schema, jsonTypeOf, pointedAt } from '../model/document';
import type { Listed } from '../model/list-operations';
import { findRows } from '../model/rows';
import { SchemaWriter } from './schema-writer';
import { literal } from './source-text';
import { VALIDATOR_HELPERS } from './validator-helpers';

/** For each operation, a validator by status. A bundler drops those that no descriptor in use needs. */
export function emitValidators(document: Document, operations: Listed[]): string {
  const writer = new SchemaWriter(document);
  const lazy = (check: string): string =>
    `/* @__PURE__ */ ${writer.call('lazy', `() => ${check}`)}`;
  const tables = operations.map((operation) => {
    const checks = operation.responses.map(([status, { content }]) => {
      // An undescribed body may be anything, and a 204 has none, whatever the document says.
      const schema = content?.[jsonTypeOf(content) ?? '']?.schema;
      return [status, status === '204' ? 'v.null()' : writer.write(schema)];
    });
    const rows = operation.method === 'get' && findRows(document, operation);
    if (rows) checks.push(['rows', writer.write(rows.schema)]);
    const lines = checks.map(([status, check]) => `  ${literal(status)}: ${lazy(check!)},\n`);
    return `const _${operation.name}: Record<string, Schema> = {\n${lines.join('')}};\nexport { _${operation.name} as ${operation.name} };`;
  });
  // Writing a component may add others, which the loop then reaches.
  const components: string[] = [];
  for (const [pointer, name] of writer.components) {
    const check = writer.write(pointedAt(document, pointer) as Schema);
    components.push(`const ${name}: Schema = ${lazy(check)};`);
  }
  if (!tables.length) return 'export {};\n';
  const helpers = Object.keys(VALIDATOR_HELPERS).filter((name) => writer.helpers.has(name));
  return `${[
    `import * as v from 'valibot';`,
    'type Schema = v.GenericSchema;',
    ...helpers.map((name) => VALIDATOR_HELPERS[name]),
    ...components.sort(),
    ...tables,
  ].join('\n\n')}\n`;
}
