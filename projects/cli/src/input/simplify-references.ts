import { type Document, type Schema, pointedAt, segmentsOf } from '../model/document';

/** A `$ref` object, and the name of the kind of thing that it stands for. */
export type FoundReference = [node: { $ref?: string }, kind: string];

const SECTIONS: Record<string, string> = {
  Schema: 'schemas',
  Parameter: 'parameters',
  Response: 'responses',
  RequestBody: 'requestBodies',
  Header: 'headers',
};

/**
 * Leaves only references to whole components. openapi-typescript writes the others, such as one
 * into another path's response, as types that do not compile.
 */
export function simplifyReferences(document: Document, references: FoundReference[]): void {
  const schemas = ((document.components ??= {}).schemas ??= {});
  const names = new Map<unknown, string>();
  // Looked up before anything changes, since a pointer may pass through another reference.
  const targets = references.map(([{ $ref }]) => $ref && pointedAt(document, $ref));
  references.forEach(([node, kind], index) => {
    const target = targets[index];
    if (node.$ref === undefined) return;
    const segments = segmentsOf(node.$ref);
    const [root, section] = segments;
    if (root === 'components' && section === SECTIONS[kind] && segments.length === 3) return;
    if (kind !== 'Schema') {
      const { $ref, ...own } = node;
      if ($ref && target !== undefined) delete node.$ref;
      Object.assign(node, target, own);
      return;
    }
    if (!names.has(target)) {
      let name = segments.join('_').replace(/\W+/g, '_');
      while (name in schemas) name += '_';
      names.set(target, name);
      schemas[name] = target as Schema;
    }
    node.$ref = `#/components/schemas/${names.get(target)}`;
  });
}
