import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { workspaceRoot } from './workspace';

// Adds `ngx-etag-fetcher/esi/schema/<tag>` to the built library. esbuild drops the unused members
// of an `import * as`, but keeps every member of a namespace that another module exports.

const sources = join(workspaceRoot, 'generated/esi/operations');
const target = join(workspaceRoot, 'dist/ngx-etag-fetcher/esi-tags');

mkdirSync(target, { recursive: true });
for (const file of readdirSync(sources)) {
  const names = Object.keys(await import(pathToFileURL(join(sources, file)).href));
  const text = `export { ${names.join(', ')} } from 'ngx-etag-fetcher/esi/schema';\n`;
  for (const extension of ['.mjs', '.d.ts']) {
    writeFileSync(join(target, file.replace(/\.ts$/, extension)), text);
  }
}
