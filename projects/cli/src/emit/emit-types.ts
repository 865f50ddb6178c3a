import { createConfig } from '@redocly/openapi-core';
import openapiTS, { type OpenAPI3, type OpenAPITSOptions, astToString } from 'openapi-typescript';
import ts from 'typescript';
import { findNestedArrays } from '../model/cycles';
import type { Document } from '../model/document';
import { deferArrays } from './defer-arrays';

/** Runs openapi-typescript. */
export async function emitTypes(
  document: Document,
  options: OpenAPITSOptions,
  descriptions: boolean,
): Promise<string> {
  // That option pastes each path into a template literal.
  const unsafe =
    options.pathParamsAsTypes &&
    Object.keys(document.paths ?? {}).find((path) => /[`\\]|\$\{\}/.test(path));
  if (unsafe) throw new Error(`--path-params-as-types cannot express the path "${unsafe}"`);
  const nestedArrays = findNestedArrays(document);
  const nodes = await openapiTS(document as OpenAPI3, {
    // A field with a default would be demanded in request bodies.
    defaultNonNullable: false,
    silent: true,
    // No lint rules: they refuse documents that can be used, and print as they go.
    redocly: await createConfig({}),
    ...options,
    transform: (schema, context) => options.transform?.(schema, context) ?? binaryAsBlob(schema),
  });
  nodes.push(...deferArrays(nodes, nestedArrays));
  const visit = (node: ts.Node): void => {
    mendComments(node, descriptions);
    if (ts.isEnumMember(node)) quoteMemberName(node);
    ts.forEachChild(node, visit);
  };
  nodes.forEach(visit);
  return astToString(nodes);
}

function binaryAsBlob({
  format,
  nullable,
}: {
  format?: string;
  nullable?: boolean;
}): ts.TypeNode | undefined {
  if (format !== 'binary') return undefined;
  const { factory } = ts;
  const blob = factory.createTypeReferenceNode('Blob');
  if (!nullable) return blob;
  return factory.createUnionTypeNode([blob, factory.createLiteralTypeNode(factory.createNull())]);
}

function mendComments(node: ts.Node, descriptions: boolean): void {
  const comments = ts.getSyntheticLeadingComments(node)?.flatMap((comment) => {
    const { kind, text } = comment;
    if (!descriptions) {
      return /^ ?\* @deprecated ?$/m.test(text) ? { ...comment, text: '* @deprecated ' } : [];
    }
    // What followed a line break in a `//` comment would be code.
    const isOneLine = kind === ts.SyntaxKind.SingleLineCommentTrivia;
    const safe = isOneLine ? text.replace(/\s+/g, ' ') : text;
    return { ...comment, text: safe.replace(/@(?=ts-|internal)/g, '&#64;') };
  });
  if (comments) ts.setSyntheticLeadingComments(node, comments);
}

/** A name made of punctuation alone comes in quotes, but not escaped. */
function quoteMemberName(member: ts.EnumMember): void {
  const name = ts.isIdentifier(member.name) ? ts.idText(member.name) : undefined;
  if (name === undefined || /^[a-z_$][\w$]*$/i.test(name)) return;
  Object.assign(member, { name: ts.factory.createStringLiteral(name.replace(/^"([^]*)"$/, '$1')) });
}
