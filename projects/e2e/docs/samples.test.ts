import { NgtscProgram } from '@angular/compiler-cli';
import assert from 'node:assert/strict';
import { join, relative, sep } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { workspaceRoot } from '../../../tools/workspace';
import { codeBlocks, listPages, readPage } from './pages';

// With no `paths`, the package's own name leads through its `exports` to what was built.
const OPTIONS = {
  strict: true,
  noImplicitOverride: true,
  strictTemplates: true,
  experimentalDecorators: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ['node'],
};

/** Shows that faults are found, in code and in templates, and are placed on the right line. */
const FAULTY_PAGE = `
<!-- given: declare const client: import('ngx-etag-fetcher').EtagClient -->

\`\`\`ts
import { Component } from '@angular/core';
client.watch(7);
@Component({ template: '{{ missing }}' })
export class Faulty {}
\`\`\`
`;

/** Compiles each block as a module, and the package's declarations with them. */
function compile(pages: Record<string, string>) {
  const samples = new Map<string, string>();
  for (const [page, markdown] of Object.entries(pages)) {
    for (const { language, line, inPlace } of codeBlocks(markdown)) {
      if (!['ts', 'typescript'].includes(language)) continue;
      samples.set(join(workspaceRoot, `${page}.${line}.ts`).replaceAll(sep, '/'), inPlace);
    }
  }
  const host = ts.createCompilerHost(OPTIONS, true);
  host.fileExists = (path) => samples.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => samples.get(path) ?? ts.sys.readFile(path);
  const angular = new NgtscProgram([...samples.keys()], OPTIONS, host);
  const program = angular.getTsProgram();
  const diagnostics = program
    .getSourceFiles()
    .filter(({ fileName }) => samples.has(fileName) || /^dist\b/.test(fromRoot(fileName)))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]);
  const faults = [...diagnostics, ...angular.getNgSemanticDiagnostics()].map(describe);
  return { faults, count: samples.size };
}

function describe({ file, start = 0, messageText }: ts.Diagnostic) {
  const page = fromRoot(file?.fileName ?? '').replace(/\.md\.\d+\.ts.*/, '.md');
  const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
  return `${page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
}

function fromRoot(path: string) {
  return relative(workspaceRoot, path);
}

test('every TypeScript sample compiles against the built package, templates included', (t) => {
  const pages = Object.fromEntries(listPages().map((page) => [page, readPage(page)]));
  const signatures = ['```ts', readPage('projects/e2e/docs/signatures.ts'), '```'].join('\n');
  const { faults, count } = compile({
    ...pages,
    'signatures.md': signatures,
    'faulty.md': FAULTY_PAGE,
  });
  t.diagnostic(`${count - 2} samples`);
  const real = faults.filter((fault) => !fault.startsWith('faulty.md'));
  assert.ok(!real.length, `These samples do not compile:\n${real.join('\n')}`);
  assert.deepEqual(
    faults.map((fault) => fault.split(': ')[0]),
    ['faulty.md:6', 'faulty.md:7'],
  );
});
