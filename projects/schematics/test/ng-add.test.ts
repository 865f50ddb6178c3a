import { HostTree } from '@angular-devkit/schematics';
import { SchematicTestRunner } from '@angular-devkit/schematics/testing/index.js';
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { workspaceRoot } from '../../../tools/workspace';

const COLLECTION = 'projects/schematics/collection';
const CONFIG = 'src/app/app.config.ts';
const HTTP_IMPORT = `import { provideHttpClient, withInterceptors } from '@angular/common/http';\n`;

const app = (root: string) => ({
  projectType: 'application',
  root,
  architect: { build: { builder: '@angular/build:application', options: {} } },
});
const main = (config: string) => `import { bootstrapApplication } from '@angular/platform-browser';
import { appConfig } from './app/app.config';
bootstrapApplication(App, ${config});`;
const config = (body: string) => `export const appConfig = { ${body} };\n`;
const workspace = (projects: object) => JSON.stringify({ version: 1, projects });

/** Runs the built schematic on a small app, in which `files` replace the usual ones. */
async function ngAdd(
  files: Record<string, string> = {},
  options = {},
  packageRoot = workspaceRoot,
) {
  const tree = new HostTree();
  const before = {
    'angular.json': workspace({ shop: app('') }),
    'package.json': '{ "dependencies": { "@angular/core": "^21.2.0" } }',
    'src/main.ts': main('appConfig'),
    [CONFIG]: config('providers: [provideRouter(routes)]'),
    ...files,
  };
  for (const [path, text] of Object.entries(before)) tree.create(path, text);
  const runner = new SchematicTestRunner('built', join(packageRoot, COLLECTION, 'collection.json'));
  let log = '';
  runner.logger.subscribe(({ message }) => (log += message));
  const after = await runner.runSchematic('ng-add', options, tree);
  const changed = Object.entries(before)
    .filter(([path, text]) => after.readContent(path) !== text)
    .map(([path]) => [path, after.readContent(path)]);
  return { log, changed: Object.fromEntries(changed) as Record<string, string> };
}

test('adds both providers with their imports, and nothing the second time', async () => {
  const { changed } = await ngAdd();
  assert.deepEqual(Object.keys(changed), [CONFIG]);
  assert.match(
    changed[CONFIG],
    /routes\), provideHttpClient\(withFetch\(\)\), provideEtagFetcher\(\)]/,
  );
  assert.match(
    changed[CONFIG],
    /import { provideHttpClient, withFetch } from '@angular\/common\/http'/,
  );
  assert.match(changed[CONFIG], /import { provideEtagFetcher } from 'ngx-etag-fetcher'/);
  const again = await ngAdd(changed);
  assert.deepEqual(again.changed, {});
  assert.match(again.log, /app\.config\.ts already has/);
});

for (const [reason, files] of Object.entries({
  'it is the default': { 'node_modules/@angular/core/package.json': '{ "version": "22.0.0" }' },
  'the app reports progress': { 'src/upload.ts': 'http.post(url, file, { reportProgress: true })' },
})) {
  test(`leaves out withFetch where ${reason}`, async () => {
    const { changed } = await ngAdd(files);
    assert.match(changed[CONFIG], /provideHttpClient\(\), provideEtagFetcher\(\)]/);
  });
}

test("leaves the app's own HttpClient and interceptors as they are", async () => {
  const own = 'provideHttpClient(withInterceptors([auth, log]))';
  const { changed, log } = await ngAdd({ [CONFIG]: HTTP_IMPORT + config(`providers: [${own}]`) });
  assert.ok(changed[CONFIG].includes(`[${own}, provideEtagFetcher()]`));
  assert.match(log, /stays on XHR/);
});

test('finds an HttpClient in another file, under an alias, or as a module', async () => {
  for (const text of [
    `import { provideHttpClient as http } from '@angular/common/http'; export const core = [http()];`,
    'export const core = importProvidersFrom(HttpClientModule);',
  ]) {
    const { changed } = await ngAdd({ 'src/app/core.ts': text });
    assert.match(changed[CONFIG], /routes\), provideEtagFetcher\(\)]/);
  }
});

test('is not misled by comments, unused imports, specs or the server', async () => {
  const { changed } = await ngAdd({
    [CONFIG]: `${HTTP_IMPORT}// provideEtagFetcher()\n${config('providers: []')}`,
    'src/app/app.spec.ts': 'provideHttpClient(); provideEtagFetcher();',
    'src/app/app.config.server.ts': 'provideEtagFetcher();',
  });
  assert.match(changed[CONFIG], /\[provideHttpClient\(withFetch\(\)\), provideEtagFetcher\(\)]/);
});

test('edits a file with a byte-order mark, CRLF and text beyond ASCII', async () => {
  const text = `\uFEFF// Größe 😀\r\nimport { a } from 'a';\r\n${config('providers: [a]')}`;
  const { changed } = await ngAdd({ [CONFIG]: text });
  assert.match(changed[CONFIG], /^\uFEFF\/\/ Größe 😀\r\nimport { a } from 'a';\r\nimport/);
  assert.match(changed[CONFIG], /\[a, provideHttpClient\(withFetch\(\)\), provideEtagFetcher\(\)]/);
});

test('sets up an NgModule app', async () => {
  const module = 'src/app/app-module.ts';
  const { changed } = await ngAdd({
    'src/main.ts': `import { AppModule } from './app/app-module';
      platformBrowser().bootstrapModule(AppModule);`,
    [module]: `import { NgModule } from '@angular/core';
      @NgModule({ providers: [Auth] }) export class AppModule {}`,
  });
  assert.match(changed[module], /Auth,\s+provideHttpClient\(withFetch\(\)\),\s+provideEtagFetcher/);
});

for (const [shape, files] of Object.entries({
  'providers in a variable': { [CONFIG]: config('providers: shared') },
  'shorthand providers': { [CONFIG]: config('providers') },
  'a spread config': { [CONFIG]: config('...base') },
  'a computed config': { 'src/main.ts': main('await loadConfig()') },
  'no bootstrap call': { 'src/main.ts': `import('./bootstrap');` },
})) {
  test(`changes nothing, and says what to add, for ${shape}`, async () => {
    const { changed, log } = await ngAdd(files);
    assert.deepEqual(changed, {});
    assert.match(log, /by hand:[^]*from 'ngx-etag-fetcher'[^]*withFetch\(\)\), provideEtagFetcher/);
  });
}

test('asks which app is meant, and sets up only that one', async () => {
  const files = {
    'angular.json': workspace({ shop: app(''), admin: app('admin') }),
    'admin/src/main.ts': main('{ providers: [] }'),
  };
  await assert.rejects(ngAdd(files), /several apps.*--project.*shop, admin/);
  await assert.rejects(ngAdd(files, { project: 'typo' }), /"typo" is not an app/);
  await assert.rejects(ngAdd({ 'angular.json': workspace({}) }), /has no app/);
  const { changed } = await ngAdd(files, { project: 'admin' });
  assert.deepEqual(Object.keys(changed), ['admin/src/main.ts']);
});

test('says how to mend a package that was installed from git and not built', async (t) => {
  mkdirSync(join(workspaceRoot, 'tmp'), { recursive: true });
  const unbuilt = mkdtempSync(join(workspaceRoot, 'tmp/unbuilt-'));
  t.after(() => rmSync(unbuilt, { recursive: true }));
  cpSync(join(workspaceRoot, COLLECTION), join(unbuilt, COLLECTION), { recursive: true });
  await assert.rejects(ngAdd({}, {}, unbuilt), /not built[^]*npm install <the git URL>/);
});
