import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  BaseResolver,
  type Document as Parsed,
  type NormalizedProblem,
  ResolveError,
  Source,
  bundle,
  createConfig,
} from '@redocly/openapi-core';
import { type Document, pointedAt } from '../model/document';
import { parseText, toDocument } from './parse-document';
import { isUrl, nameOf, readText } from './read-text';
import { type FoundReference, simplifyReferences } from './simplify-references';

/** Reads the files that a document refers to, in the way that the document itself was read. */
class Resolver extends BaseResolver {
  readonly #namedFromAfar = new Set<string>();

  override resolveExternalRef(base: string | null, ref: string): string {
    const address = super.resolveExternalRef(base, ref);
    if (base && isUrl(base)) this.#namedFromAfar.add(address);
    return address;
  }

  override async loadExternalRef(address: string): Promise<Source> {
    try {
      if (this.#namedFromAfar.has(address) && !isUrl(address)) {
        throw new Error('a downloaded document may not refer to a local file');
      }
      return new Source(address, await readText(address));
    } catch (error) {
      throw new ResolveError(error as Error);
    }
  }

  override parseDocument(source: Source): Parsed {
    try {
      return { source, parsed: parse(source.body, nameOf(source.absoluteRef)) };
    } catch (error) {
      throw new ResolveError(error as Error);
    }
  }
}

/** Reads a document, with all that it refers to, into one object. */
export async function loadDocument(given: string): Promise<Document> {
  const source = given.startsWith('file:') ? fileURLToPath(given) : given;
  const name = nameOf(source);
  const text = await readText(source);
  const address = isUrl(source) ? source : resolve(source);
  const root = { source: new Source(address, text), parsed: toDocument(parse(text, name), name) };
  const resolver = new Resolver();
  resolver.cache.set(address, Promise.resolve(root));

  const references: FoundReference[] = [];
  const visitor = {
    ref: { leave: (node: { $ref: string }, { type }: Visit) => references.push([node, type.name]) },
    any: { enter: (node: Record<string, unknown>, { type }: Visit) => mendText(node, type) },
  };
  const config = await createConfig({
    plugins: [{ id: 'cli', decorators: { oas3: { visit: () => visitor } } }],
    decorators: { 'cli/visit': 'on' },
  } as Parameters<typeof createConfig>[0]);
  const { problems } = await bundle({ doc: root, config, externalRefResolver: resolver }).catch(
    (cause: Error) => {
      const isLoop = cause.message.includes('circular pointer');
      throw new Error(
        `${name}: ${isLoop ? 'a $ref is broken: it leads to itself' : cause.message}`,
        { cause },
      );
    },
  );
  const problem = problems.find(({ severity }) => severity === 'error');
  if (problem) throw new Error(describe(problem, root, name));
  simplifyReferences(root.parsed, references);
  return root.parsed;
}

interface Visit {
  type: { name: string; properties: Record<string, unknown> };
}

function parse(text: string, name: string): unknown {
  // The bundler would download examples, which no output needs.
  const parsed = parseText(text, name);
  if (text.includes('externalValue')) dropExternalExamples(parsed, new Set());
  return parsed;
}

function dropExternalExamples(node: unknown, seen: Set<unknown>): void {
  if (typeof node !== 'object' || !node || seen.has(node)) return;
  seen.add(node);
  const fields = node as Record<string, unknown>;
  if (typeof fields['externalValue'] === 'string') delete fields['externalValue'];
  for (const child of Object.values(fields)) dropExternalExamples(child, seen);
}

/** YAML reads `title: 2024` as a number, and `description:` as null. */
function mendText(node: Record<string, unknown>, type: Visit['type']): void {
  for (const field of ['title', 'summary', 'description', 'operationId', 'name']) {
    const value = node?.[field];
    if (!(field in type.properties) || value === undefined || typeof value === 'string') continue;
    if (typeof value === 'object') delete node[field];
    else node[field] = String(value);
  }
}

function describe(
  { message, location: [at] }: NormalizedProblem,
  root: Parsed,
  name: string,
): string {
  const isRoot = !at || at.source === root.source;
  const pointer = at?.pointer ?? '#';
  const target = isRoot && (pointedAt(root.parsed, pointer) as { $ref?: string } | undefined)?.$ref;
  const what = target ? `the $ref "${nameOf(target)}"` : 'a $ref';
  const reason = message.replace(/^Can't resolve \$ref:?/, '');
  return `${isRoot ? name : nameOf(at.source.absoluteRef)}: ${what} at ${pointer} is broken${reason && `:${reason}`}`;
}
