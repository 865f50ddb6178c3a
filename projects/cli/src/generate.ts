import type { Command } from './command-line';
import { emitDescriptors } from './emit/emit-descriptors';
import { emitTypes } from './emit/emit-types';
import { emitValidators } from './emit/emit-validators';
import { loadConfig } from './input/load-config';
import { loadDocument } from './input/load-document';
import { breakCycles } from './model/cycles';
import { listOperations } from './model/list-operations';

/** The text of every output file, by its path in the output folder. It writes nothing. */
export async function generate(
  command: Command,
): Promise<{ files: Map<string, string>; operationCount: number }> {
  const typeOptions = { ...(await loadConfig(command.configFile)), ...command.typeOptions };
  const document = await loadDocument(command.source);
  breakCycles(document);
  const operations = listOperations(document, !!typeOptions.excludeDeprecated);
  const files = emitDescriptors(document, operations, { ...command, typeOptions });
  if (command.validators) files.set('validators.ts', emitValidators(document, operations));
  // Last, because openapi-typescript changes the document.
  files.set('types.ts', await emitTypes(document, typeOptions, command.descriptions));
  return { files, operationCount: operations.length };
}
