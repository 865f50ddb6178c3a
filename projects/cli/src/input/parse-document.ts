import { parseYaml } from '@redocly/openapi-core';
import type { Document } from '../model/document';

export function parseText(text: string, name: string): unknown {
  if (/^\s*</.test(text)) throw new Error(`${name} is HTML or XML, not an OpenAPI document`);
  try {
    return JSON.parse(text);
  } catch {
    // YAML includes JSON, and its parser names the line. JSON.parse is only faster.
  }
  try {
    return parseYaml(text);
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    throw new Error(`${name} is neither JSON nor YAML: ${reason}`);
  }
}

export function toDocument(parsed: unknown, name: string): Document {
  const { openapi, swagger, swaggerVersion, paths } = Object(parsed) as Record<string, unknown>;
  if (swagger ?? swaggerVersion) {
    throw new Error(
      `${name} is Swagger ${swagger ? '2.0' : '1'}. Convert it to OpenAPI 3, with swagger2openapi for one.`,
    );
  }
  if (openapi === undefined) {
    throw new Error(`${name} is not an OpenAPI document: it has no "openapi" field`);
  }
  // Unquoted in YAML, 3.0 is the number 3.
  const [, minor = '0'] = /^3(?:$|\.([01])(?:$|\.))/.exec(String(openapi).trim()) ?? [0, null];
  if (minor === null) {
    throw new Error(`${name} is OpenAPI ${openapi}, and only 3.0 and 3.1 are supported`);
  }
  if (paths && (typeof paths !== 'object' || Array.isArray(paths))) {
    throw new Error(`${name}: "paths" must map each path to its operations`);
  }
  return { ...(parsed as Document), openapi: `3.${minor}.0` };
}
