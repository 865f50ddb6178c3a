import { spawnSync } from 'node:child_process';
import { ensureChromium } from './testing/ensure-chromium';
import { runBrowserSpecs } from './testing/run-browser-specs';
import { runNodeTests } from './testing/run-node-tests';
import { exitWithTally, sumTallies } from './testing/tally';

const filters = process.argv.slice(2);

const chromium = await ensureChromium();
if (!chromium) {
  console.error('No browser found: install Chromium or Chrome, or set CHROME_BIN to one.');
  process.exit(1);
}
process.env['CHROME_BIN'] = chromium;

const build = spawnSync('npm run --silent build', { shell: true, stdio: 'inherit' });

exitWithTally(
  sumTallies([
    { passed: 0, failed: build.status === 0 ? 0 : 1, skipped: 0 },
    await runBrowserSpecs(filters, 'chromium'),
    await runNodeTests(filters),
  ]),
);
