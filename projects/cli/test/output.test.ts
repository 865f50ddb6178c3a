import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyChanges } from '../src/output/apply-changes';
import { SHOP, cli, documentOf, project } from './support';

const SMALL = documentOf({ '/a': { get: { tags: ['Products'] } } });

test('the same input gives the same bytes', async () => {
  const [first, second] = [project(), project()];
  await first.generate(SHOP, '--validators');
  await second.generate(SHOP, '--validators');
  assert.deepEqual(first.files(), second.files());
  assert.match((await first.generate(SHOP, '--validators')).out, /is up to date/);
});

test('--check fails for missing, edited and left-over files, and writes nothing', async () => {
  const app = project();
  const check = async (cause: RegExp) => {
    const { code, err } = await app.attempt(SHOP, '--check');
    assert.equal(code, 1);
    assert.match(err, cause);
  };
  await check(/create index\.ts/);
  assert.equal(existsSync(app.api), false);
  await app.generate(SHOP);
  const index = app.files()['index.ts'];
  app.write('api/index.ts', index.replaceAll('\n', '\r\n'));
  await app.generate(SHOP, '--check');
  app.write('api/index.ts', `${index}// more`);
  await check(/to update index\.ts$/);
  await app.generate(SHOP, '--validators');
  await check(/delete validators\.ts/);
});

test('--dry-run lists the changes and makes none', async () => {
  const app = project();
  await app.generate(SHOP);
  const before = app.files();
  const { out } = await app.generate(SMALL, '--dry-run');
  assert.deepEqual(out.split('\n'), [
    'would update index.ts',
    'would delete operations/back-office.ts',
    'would update operations/products.ts',
    'would update types.ts',
  ]);
  assert.deepEqual(app.files(), before);
});

test("it deletes its own old files, and no user's", async () => {
  const app = project();
  await app.generate(SHOP, '--validators');
  app.write('api/operations/copy.ts', app.files()['operations/back-office.ts']);
  app.write('api/notes.md', 'Mine');
  await app.generate(SMALL);
  assert.deepEqual(Object.keys(app.files()).sort(), [
    'index.ts',
    'notes.md',
    'operations/copy.ts',
    'operations/products.ts',
    'types.ts',
  ]);
});

test("it does not replace a user's file", async () => {
  const app = project();
  app.write('api/types.ts', 'export type Mine = 1;');
  const { code, err } = await app.attempt(SHOP);
  assert.match(err, /types\.ts was not generated/);
  assert.deepEqual([code, app.files()], [1, { 'types.ts': 'export type Mine = 1;' }]);
});

test('a failure while generating or while writing leaves the old output whole', async () => {
  const app = project();
  await app.generate(SHOP);
  const config = app.write(
    'options.mjs',
    'export default { postTransform() { throw new Error("No") } }',
  );
  rmSync(join(app.api, 'types.ts'));
  const before = app.files();
  assert.equal((await app.attempt(SHOP, '--validators', '--config', config)).code, 1);
  assert.deepEqual(app.files(), before);
  const changes = [
    { action: 'update', path: 'index.ts', text: 'new' },
    { action: 'create', path: 'validators.ts', text: 'new' },
    { action: 'delete', path: 'operations/products.ts' },
    { action: 'update', path: 'types.ts', text: 'vanished meanwhile' },
  ] as const;
  assert.throws(() => applyChanges(app.api, [...changes]), /ENOENT/);
  assert.deepEqual(app.files(), before);
});

test('a document with no operations gives output that compiles', async () => {
  const app = project();
  await app.generate({ openapi: '3.1.0' }, '--validators');
  app.assertCompiles();
});

test('--help succeeds, and a wrong command line says what is wrong', async () => {
  const help = await cli('--help');
  assert.equal(help.code, 0);
  assert.match(help.out, /--check.*--dry-run.*--no-descriptions.*--validators/s);
  for (const [args, cause] of [
    [[], /No command/],
    [['make'], /Unknown command "make"/],
    [['generate', '-o', 'x'], /Name the OpenAPI document/],
    [['generate', SHOP], /with -o/],
    [['generate', SHOP, '-o', 'x', '--chek'], /Unknown option '--chek'\. See --help/],
  ] as const) {
    const { code, err } = await cli(...args);
    assert.equal(code, 2);
    assert.match(err, cause);
  }
});
