import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { angularCli, findProjectFiles, workspaceRoot } from '../../../../tools/workspace';

/** Builds the package, unless `dist` is newer than all of its source. */
export function buildLibrary(): void {
  const changedAt = (path: string): number =>
    statSync(join(workspaceRoot, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = changedAt('dist/ngx-etag-fetcher/package.json');
  const source = findProjectFiles('.ts', ['projects/ngx-etag-fetcher/']).filter((path) =>
    path.includes('/src/'),
  );
  if (source.every((path) => changedAt(path) < builtAt)) return;
  const { status } = spawnSync(process.execPath, [angularCli, 'build', 'ngx-etag-fetcher'], {
    cwd: workspaceRoot,
    // Standard output is for the results.
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error('The library does not build');
}
