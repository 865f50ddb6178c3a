import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fixturesFolder } from '../../projects/esi-simulator/src/node/fixtures';
import { startLauncher } from '../../projects/esi-simulator/src/node/launcher';
import { findProjectFiles, workspaceRoot } from '../workspace';
import { bundleSpecs, type SpecPass } from './bundle-specs';
import { runKarma, type BrowserName } from './run-karma';
import { sumTallies, type Tally } from './tally';

/** Runs the matching specs in two pages, because zone.js cannot be unloaded. */
export async function runBrowserSpecs(
  filters: readonly string[],
  browser: BrowserName,
): Promise<Tally> {
  const specs = findProjectFiles('.spec.ts', filters);
  const passes = [false, true]
    .map((withZone) => ({
      withZone,
      specs: specs.filter((spec) => spec.endsWith('.zone.spec.ts') === withZone),
    }))
    .filter((pass) => pass.specs.length > 0);

  const tallies: Tally[] = [];
  const launcher = await startLauncher();
  const settings = {
    launcherUrl: launcher.url,
    fixturesAvailable: !!fixturesFolder,
    modelSeeds: process.env['MODEL_SEEDS'],
  };
  try {
    for (const pass of passes) tallies.push(await runPass(pass, browser, settings));
  } finally {
    await launcher.close();
  }
  return sumTallies(tallies);
}

async function runPass(pass: SpecPass, browser: BrowserName, settings: object): Promise<Tally> {
  console.log(`${browser}, ${pass.withZone ? 'zone.js' : 'zoneless'}: ${pass.specs.length} files`);
  mkdirSync(join(workspaceRoot, 'tmp'), { recursive: true });
  const folder = mkdtempSync(join(workspaceRoot, 'tmp', 'specs-'));
  try {
    const bundle = join(folder, 'specs.js');
    await bundleSpecs(pass, bundle);
    return await runKarma(bundle, browser, settings);
  } catch (error) {
    // esbuild has printed its own errors already.
    if (!(error instanceof Error && 'errors' in error)) console.error(error);
    return { passed: 0, failed: 1, skipped: 0 };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
