import { pathToFileURL } from 'node:url';
import type { OpenAPITSOptions } from 'openapi-typescript';
import ts from 'typescript';

/** A function is given our TypeScript, since the app's may be a version whose nodes differ. */
export async function loadConfig(file: string | undefined): Promise<OpenAPITSOptions> {
  if (file === undefined) return {};
  try {
    const { default: exported } = await import(pathToFileURL(file).href);
    const options = typeof exported === 'function' ? await exported({ ts }) : exported;
    if (typeof options === 'object' && options) return options;
    throw new Error('its default export must be the options, or a function that returns them');
  } catch (cause) {
    throw new Error(`Cannot use ${file}: ${(cause as Error).message}`, { cause });
  }
}
