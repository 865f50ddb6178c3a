import { JavaScriptTransformer } from '@angular/build/private';
import { build } from 'esbuild';
import type { TestContext } from 'node:test';
import { workspaceRoot } from '../../../tools/workspace';

/** Bundles an app against the built package, with the linker and optimiser of `ng build`. */
export async function bundleApp(t: TestContext, contents: string, { isDevelopment = false } = {}) {
  const transformer = new JavaScriptTransformer(
    { sourcemap: false, advancedOptimizations: true },
    1,
  );
  t.after(() => transformer.close());
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: workspaceRoot },
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: 'esm',
    external: ['@angular/*', 'rxjs'],
    define: { ngDevMode: `${isDevelopment}`, ngServerMode: 'false' },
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
