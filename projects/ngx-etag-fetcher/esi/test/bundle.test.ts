import { JavaScriptTransformer } from '@angular/build/private';
import { build } from 'esbuild';
import assert from 'node:assert/strict';
import { type TestContext, test } from 'node:test';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../../..', import.meta.url));

/** Bundles an app against the built package, with the linker and optimiser of `ng build`. */
async function bundle(t: TestContext, contents: string) {
  const transformer = new JavaScriptTransformer(
    { sourcemap: false, advancedOptimizations: true },
    1,
  );
  t.after(() => transformer.close());
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: 'esm',
    external: ['@angular/*', 'rxjs'],
    define: { ngDevMode: 'false', ngServerMode: 'false' },
    // Without the workspace's paths, the package's name leads to dist.
    tsconfigRaw: {},
    plugins: [
      {
        name: 'angular',
        setup: (builder) =>
          builder.onLoad({ filter: /fesm2022/ }, async ({ path }) => ({
            contents: await transformer.transformFile(path, false, false),
          })),
      },
    ],
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput).map(([path]) => path);
  return { code: outputFiles[0].text, files: files.join('\n') };
}

test('an app on public routes has no OAuth code, and only the descriptor that it uses', async (t) => {
  const { code, files } = await bundle(
    t,
    `export { EsiClient, esiInterceptor, provideEsi } from 'ngx-etag-fetcher/esi';
     export { getStatus } from 'ngx-etag-fetcher/esi/schema';`,
  );
  assert.doesNotMatch(files, /jose|oauth4webapi|idb/);
  assert.doesNotMatch(code, /login\.eveonline|esiInterceptor \$/);
  // The second is what `names` sends.
  assert.deepEqual(code.match(/(?<=path:")\/[^"]*/g)?.sort(), ['/status', '/universe/names']);
});

test('an app with sign-on has the OAuth code', async (t) => {
  const { files } = await bundle(t, `export { provideEveSso } from 'ngx-etag-fetcher/esi';`);
  assert.match(files, /oauth4webapi/);
});
