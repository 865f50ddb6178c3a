// Records the stores in today's format: `npx tsx projects/e2e/storage/write-fixture.ts <file>`.
// A released format's fixture is never written again.
import { writeFileSync } from 'node:fs';
import { FIXTURE_USER, serveFixture, watchFixture } from './support/fixture-content';
import { startSite, untilStored } from './support/site';

const [file] = process.argv.slice(2);
if (!file) throw new Error('Name the file to write, such as fixtures/format-2.json');
const site = await startSite();
// A clock in the past, so that every later run finds the entries expired.
const past = Date.UTC(2025, 0, 1);
const visitor = await site.visitor({ clockSkewSeconds: Math.round((past - Date.now()) / 1000) });
try {
  serveFixture(visitor);
  await visitor.context.clock.setSystemTime(past);
  const page = await visitor.open();
  for (const [at, store] of (['indexedDbStore', 'localStorageStore'] as const).entries()) {
    await visitor.reload(page, { store, user: FIXTURE_USER });
    await watchFixture(page);
    await untilStored(page, 4 * (at + 1));
  }
  const { indexedDb, localStorage } = await page.evaluate(() => harness.dump());
  writeFileSync(file, `${JSON.stringify({ indexedDb, localStorage }, null, 2)}\n`);
} finally {
  await visitor.close();
  await site.close();
}
