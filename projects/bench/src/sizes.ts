import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { type Plugin, build } from 'esbuild';
import { workspaceRoot } from '../../../tools/workspace';

export interface Size {
  name: string;
  bytes: number;
  /** What we aim for. */
  target?: number;
  /** What CI enforces. */
  limit?: number;
}

const MAIN = 'ngx-etag-fetcher';

const APPS: (Omit<Size, 'bytes'> & { imports: Record<string, string> })[] = [
  { name: 'FetcherWithEtag', imports: { [MAIN]: 'FetcherWithEtag' }, target: 5000, limit: 11_500 },
  {
    name: 'EtagClient with etagResource',
    imports: { [MAIN]: 'EtagClient, etagResource' },
    target: 8000,
    limit: 13_500,
  },
  {
    name: 'The same with xPages and indexById',
    imports: { [MAIN]: 'EtagClient, etagResource, xPages, indexById' },
    limit: 17_400,
  },
  {
    name: 'TanStack Query',
    imports: {
      '@tanstack/angular-query-experimental': 'QueryClient, provideTanStackQuery, injectQuery',
    },
  },
  {
    name: 'cashew',
    imports: { '@ngneat/cashew': 'provideHttpCache, withHttpCacheInterceptor, withCache' },
  },
];

/** What each import adds to a production bundle, minified and gzipped, without Angular and RxJS. */
export async function measureSizes(): Promise<Size[]> {
  const sizes: Size[] = [];
  for (const { imports, ...size } of APPS) {
    sizes.push({ ...size, bytes: gzipSync(await bundle(imports), { level: 9 }).length });
  }
  return sizes;
}

export async function bundle(imports: Record<string, string>): Promise<string> {
  const exports = Object.entries(imports).map(
    ([from, names]) => `export { ${names} } from '${from}';`,
  );
  const { outputFiles } = await build({
    stdin: { contents: exports.join('\n'), resolveDir: workspaceRoot },
    // Without the workspace's paths, the library resolves to its build.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    external: ['@angular/*', 'rxjs', 'rxjs/*'],
    define: { ngDevMode: 'false', ngServerMode: 'false', ngJitMode: 'false' },
    plugins: [await angularOptimizer()],
  });
  return outputFiles[0]!.text;
}

/** The Angular CLI's own pass over libraries, which links them and marks what may be dropped. */
async function angularOptimizer(): Promise<Plugin> {
  const { JavaScriptTransformer } = await import('@angular/build/private');
  return {
    name: 'angular-optimizer',
    setup({ onLoad, onDispose }) {
      const transformer = new JavaScriptTransformer(
        { sourcemap: false, advancedOptimizations: true, jit: false },
        1,
      );
      onLoad({ filter: /\.m?js$/ }, async ({ path }) => ({
        contents: await transformer.transformData(path, readFileSync(path, 'utf8'), false, false),
      }));
      onDispose(() => void transformer.close());
    },
  };
}
