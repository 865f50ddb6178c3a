import { build } from 'esbuild';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { workspaceRoot } from '../../tools/workspace';

const source = join(workspaceRoot, 'projects/schematics');
const target = join(workspaceRoot, 'dist/schematics');

// The Angular CLI loads schematics with `require`.
await build({
  entryPoints: [join(source, 'src/ng-add.ts')],
  outfile: join(target, 'ng-add.cjs'),
  bundle: true,
  platform: 'node',
  format: 'cjs',
  packages: 'external',
});
for (const file of ['collection.json', 'ng-add.schema.json']) {
  copyFileSync(join(source, file), join(target, file));
}
