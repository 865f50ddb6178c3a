import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { workspaceRoot } from '../workspace';
import { findChromium, findOnPath, runsAsRoot } from './browsers';

/** The path of a Chromium, which is installed first if there is none and that is possible. */
export async function ensureChromium(): Promise<string | undefined> {
  return findChromium() ?? installWithApt() ?? (await installWithPlaywright());
}

function installWithApt(): string | undefined {
  if (!runsAsRoot || !findOnPath(['apt-get'])) return undefined;
  console.log('Installing Chromium with apt-get');
  if (succeeds('apt-get', ['update', '-qq'])) {
    succeeds('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'chromium']);
  }
  return findChromium();
}

/** Needs no root: the browser goes into the user's cache folder. */
async function installWithPlaywright(): Promise<string | undefined> {
  const executable = (await import('playwright-core')).chromium.executablePath();
  if (!existsSync(executable)) {
    console.log('Installing Chromium with Playwright');
    const cli = join(workspaceRoot, 'node_modules/playwright-core/cli.js');
    succeeds(process.execPath, [cli, 'install', '--no-shell', 'chromium']);
  }
  return existsSync(executable) ? executable : undefined;
}

function succeeds(command: string, args: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { env, stdio: 'ignore' }).status === 0;
}
