import { type Document, type Schema, dereference, segmentsOf } from '../model/document';
import { shortHash } from '../model/identifiers';
import { propertyName } from './source-text';

const ANYTHING = 'v.unknown()';
const SCALARS = new Map([
  ['string', 'v.string()'],
  ['integer', 'v.number()'],
  ['number', 'v.number()'],
  ['boolean', 'v.boolean()'],
]);

/**
 * Writes schemas as Valibot expressions. They check shape alone: the types, and that required
 * fields are there. Servers add fields and enum values, and outgrow bounds, without notice.
 */
export class SchemaWriter {
  /** The helpers that the expressions call. */
  readonly helpers = new Set<string>();
  /** The components that they refer to: each one's variable, by its pointer. */
  readonly components = new Map<string, string>();

  constructor(private readonly document: Document) {}

  call(helper: string, ...args: string[]): string {
    this.helpers.add(helper);
    return `${helper}(${args.join(', ')})`;
  }

  write(schema: Schema | boolean | undefined): string {
    if (typeof schema !== 'object' || !schema) return ANYTHING;
    const listed = schema.const === undefined ? listOf(schema.enum) : [schema.const];
    const types = typesOf(schema, listed);
    const each = (schemas?: Schema[]): string[] => listOf(schemas).map((one) => this.write(one));
    const shapes = types.filter((type) => type !== 'null').map((type) => this.#shape(type, schema));
    const parts = [
      schema.$ref ? this.#reference(schema.$ref) : ANYTHING,
      this.#anyOf(shapes),
      ...each(schema.allOf),
      this.#anyOf(each(schema.oneOf)),
      this.#anyOf(each(schema.anyOf)),
    ].filter((part) => part !== ANYTHING);
    if (!parts.length) return schema.type && types.join() === 'null' ? 'v.null()' : ANYTHING;
    const all = parts.length > 1 ? this.call('allOf', ...parts) : parts[0]!;
    const mayBeNull = schema.nullable || types.includes('null') || listed.includes(null);
    return mayBeNull ? this.call('nullable', all) : all;
  }

  #anyOf(all: string[]): string {
    const options = [...new Set(all)];
    if (!options.length || options.includes(ANYTHING)) return ANYTHING;
    if (options.length === 1) return options[0]!;
    // Unlike a union, this keeps the name of the field that failed.
    const others = options.filter((option) => option !== 'v.null()');
    if (others.length < options.length) return this.call('nullable', this.#anyOf(others));
    return this.call('anyOf', ...options);
  }

  #shape(type: string, schema: Schema): string {
    if (type === 'array') {
      return this.call('array', this.write(schema.prefixItems ? undefined : schema.items));
    }
    if (type !== 'object') return SCALARS.get(type) ?? ANYTHING;
    const fields = Object.entries(schema.properties ?? {})
      // Valibot would find these on the prototype of a body that lacks them.
      .filter(([name]) => !(name in Object.prototype))
      .map(([name, field]) => {
        const isSent = !field?.writeOnly && !dereference(this.document, field)?.writeOnly;
        const isRequired = isSent && listOf(schema.required).includes(name);
        const check = this.write(field);
        return `${propertyName(name)}: ${isRequired ? check : this.call('optional', check)}`;
      });
    if (fields.length) return this.call('object', `{ ${fields.join(', ')} }`);
    return this.call('object', '{}', this.write(schema.additionalProperties));
  }

  #reference(pointer: string): string {
    if (!this.components.has(pointer)) {
      const name = segmentsOf(pointer).at(-1)!;
      const suffix = /^\w+$/.test(name) && pointer.endsWith(name) ? '' : `$${shortHash(pointer)}`;
      this.components.set(pointer, `$${name.replace(/\W/g, '_')}${suffix}`);
    }
    return this.components.get(pointer)!;
  }
}

function listOf<T>(list: T[] | undefined): T[] {
  return Array.isArray(list) ? list : [];
}

function typesOf(schema: Schema, listed: unknown[]): string[] {
  // Unquoted in YAML, the type "null" is null.
  if (schema.type !== undefined) return [schema.type].flat().map(String);
  if (schema.properties) return ['object'];
  if (schema.items) return ['array'];
  return listed.map((value) =>
    value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value,
  );
}
