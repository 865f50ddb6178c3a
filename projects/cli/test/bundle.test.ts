import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import { workspaceRoot } from '../../../tools/workspace';
import { SHOP, project } from './support';

/** Bundles with the Angular CLI's bundler. The library resolves to its build, as it does in an app. */
async function bundle(contents: string, resolveDir = workspaceRoot) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    write: false,
  });
  const [{ text }] = outputFiles;
  return { text, ids: [...text.matchAll(/id:"(\w+)",method:/g)].map(([, id]) => id) };
}

test('one ESI operation brings no other descriptor', async () => {
  for (const app of [
    `import { getMarketsPrices } from 'ngx-etag-fetcher/esi/schema'; use(getMarketsPrices);`,
    `import * as esi from 'ngx-etag-fetcher/esi/schema'; use(esi.getMarketsPrices);`,
    `import * as Market from 'ngx-etag-fetcher/esi/schema/market'; use(Market.getMarketsPrices);`,
  ]) {
    assert.deepEqual((await bundle(app)).ids, ['getMarketsPrices'], app);
  }
});

test('a namespace that is imported by name brings no other tag', async () => {
  const { ids } = await bundle(
    `import { Wars } from 'ngx-etag-fetcher/esi/schema'; use(Wars.getWars);`,
  );
  assert.ok(ids.includes('getWars'));
  assert.deepEqual(
    ids.filter((id) => !id.startsWith('getWars')),
    [],
  );
});

test('one generated operation brings no other descriptor or validator', async () => {
  const app = project();
  await app.generate(SHOP, '--validators');
  for (const source of [
    `import { listOrders } from './api'; use(listOrders);`,
    `import * as BackOffice from './api/operations/back-office'; use(BackOffice.listOrders);`,
  ]) {
    app.write('package.json', {});
    const { ids, text } = await bundle(source, app.root);
    assert.deepEqual(ids, ['listOrders']);
    assert.match(text, /total:/);
    assert.doesNotMatch(text, /parts:|detail:/);
  }
});

test('the built command runs, and its package lists all that it imports', () => {
  const folder = join(workspaceRoot, 'projects/cli');
  const { bin, dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const main = join(folder, bin['ngx-etag-fetcher']);
  const out = execFileSync(process.execPath, [main, 'generate', SHOP, '-o', project().api]);
  assert.match(String(out), /Wrote 6 operations/);
  const imports = readFileSync(main, 'utf8').match(/(?<=^(import .*|\}) from ")(?!node:)[^"]+/gm);
  assert.deepEqual([...new Set(imports)].sort(), Object.keys(dependencies).sort());
});
