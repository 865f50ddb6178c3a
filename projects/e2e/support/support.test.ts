import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { launchChromium } from './launch-chromium';
import { serveFolder } from './serve-folder';

test('Chromium opens a served app at any route, and only its files are served', async (t) => {
  const parent = mkdtempSync(join(tmpdir(), 'served-'));
  t.after(() => rmSync(parent, { recursive: true }));
  mkdirSync(join(parent, 'app'));
  writeFileSync(join(parent, 'outside.json'), '{}');
  writeFileSync(join(parent, 'app/index.html'), '<script type="module" src="/main.js"></script>');
  writeFileSync(join(parent, 'app/main.js'), 'document.title = "started"');
  const site = await serveFolder(join(parent, 'app'));
  t.after(() => site.close());
  const browser = await launchChromium();
  t.after(() => browser.close());

  const page = await browser.newPage();
  await page.goto(`${site.url}/some/route`);
  assert.equal(await page.title(), 'started');
  assert.equal((await fetch(`${site.url}/..%2Foutside.json`)).status, 404);
});
