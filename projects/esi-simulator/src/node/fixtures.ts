import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Recording } from '../routes/recorded-route';

/** The folder with `recordings.json` and ESI's OpenAPI documents, if there is one. */
export const fixturesFolder = process.env['ESI_FIXTURES'] || undefined;

export function readRecordings(): Recording[] {
  if (!fixturesFolder) throw new Error('Replay needs ESI_FIXTURES, the folder of recordings.json');
  return JSON.parse(readFileSync(join(fixturesFolder, 'recordings.json'), 'utf8'));
}
