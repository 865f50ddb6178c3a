import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const workspaceRoot = fileURLToPath(new URL('..', import.meta.url));
export const angularCli = join(workspaceRoot, 'node_modules/@angular/cli/bin/ng.js');

const BUILT_FOLDERS = new Set(['node_modules', 'dist', 'tmp', '.angular']);

/** Workspace-relative paths under `projects/` that end in `suffix` and contain one of `filters`. */
export function findProjectFiles(suffix: string, filters: readonly string[]): string[] {
  return listFiles('projects')
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => path.endsWith(suffix))
    .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
    .sort();
}

function listFiles(folder: string): string[] {
  return readdirSync(join(workspaceRoot, folder), { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return [join(folder, entry.name)];
    return BUILT_FOLDERS.has(entry.name) ? [] : listFiles(join(folder, entry.name));
  });
}
