import { build } from 'esbuild';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import type { LoopbackServer } from '../../esi-simulator/src/node/loopback';
import {
  CLIENT_ID,
  PILOTS,
  startSimulatorWithSso,
  type Pilot,
  type SsoOptions,
} from '../../esi-simulator/src/sso';
import { launchChromium } from '../support/launch-chromium';
import { serveFolder } from '../support/serve-folder';

declare global {
  /** What test-app.ts exposes, inside `evaluate`. */
  const app: any;
}

export const [FIRST, SECOND] = PILOTS;
export const WALLET = 'esi-wallet.read_character_wallet.v1';
export const ASSETS = 'esi-assets.read_assets.v1';

let browser: Browser;
let site: LoopbackServer;
let folder: string;

before(async () => {
  folder = mkdtempSync(join(tmpdir(), 'sso-app-'));
  writeFileSync(
    join(folder, 'index.html'),
    `<!doctype html><base href="/"><link rel="icon" href="data:,"><app-root></app-root>
    <script src="main.js"></script>`,
  );
  await build({
    entryPoints: [fileURLToPath(new URL('test-app.ts', import.meta.url))],
    outfile: join(folder, 'main.js'),
    bundle: true,
    target: 'es2022',
    minifyWhitespace: true,
    minifySyntax: true,
    logLevel: 'error',
  });
  [browser, site] = await Promise.all([launchChromium(), serveFolder(folder)]);
});

after(async () => {
  await Promise.all([browser?.close(), site?.close()]);
  rmSync(folder, { recursive: true });
});

export interface WorldOptions {
  sso?: SsoOptions;
  /** Laid over the app's sign-on config. */
  config?: object;
  /** The switches of test-app.ts. */
  app?: Record<string, boolean>;
  /** How far the browser's clock is ahead, in milliseconds. */
  skew?: number;
}

/** A simulator with its sign-on, and a new browser profile whose tabs run the test app. */
export async function startWorld(t: TestContext, options: WorldOptions = {}) {
  const sim = await startSimulatorWithSso({ sso: options.sso, frozen: true });
  const { sso } = sim;
  const context = await browser.newContext();
  t.after(() => Promise.all([context.close(), sim.close()]));
  const config = {
    issuer: sso.url,
    clientId: CLIENT_ID,
    redirectUri: '/callback',
    scopes: [WALLET],
    apiOrigins: [sim.url],
    ...options.config,
  };
  await context.addInitScript(`
    window.options = ${JSON.stringify({ api: sim.url, config, ...options.app })};
    window.skew = ${options.skew ?? 0};
    window.__name = (f) => f; // tsx wraps named functions in a call to this.
    { const now = Date.now; Date.now = () => now() + skew; }`);
  const logs: string[] = [];
  context.on('console', (message) => logs.push(message.text()));
  context.on('weberror', (error) => logs.push(`Uncaught ${error.error().stack}`));

  async function open(path = '/') {
    const page = await context.newPage();
    await page.goto(site.url + path);
    return started(page);
  }

  /** Presses a button of the consent page, and waits for the app. */
  async function answer(page: Page, pilot: Pilot | 'Deny') {
    const name = pilot === 'Deny' ? pilot : `Authorize as ${pilot.name}`;
    await page.getByRole('button', { name }).click();
    return started(page);
  }

  async function login(page: Page, pilot: Pilot | 'Deny' = FIRST, loginOptions?: object) {
    await page.evaluate((given) => void app.sso.login(given), loginOptions);
    return answer(page, pilot);
  }

  return {
    sim,
    sso,
    context,
    logs,
    site: site.url,
    open,
    answer,
    login,
    /** A new tab in which the pilots have logged in, one after the other. */
    async openAs(...pilots: Pilot[]) {
      const page = await open();
      for (const pilot of pilots) await login(page, pilot);
      return page;
    },
    wallet: (pilot: Pilot = FIRST) => `${sim.url}/characters/${pilot.id}/wallet`,
    refreshes: () => sso.tokenRequests().filter(({ grantType }) => grantType === 'refresh_token'),
  };
}

export async function started(page: Page) {
  await page.waitForFunction('window.app', undefined, { polling: 20 });
  return page;
}

/** Waits until `condition` holds in the page. */
export async function until(page: Page, condition: () => unknown) {
  await page.waitForFunction(condition, undefined, { polling: 20 });
}

export async function reload(page: Page) {
  await page.reload();
  return started(page);
}

/** Waits until `condition` holds here. The limit only ends a test that has failed. */
export async function eventually(condition: () => unknown) {
  const end = performance.now() + 30_000;
  while (!(await condition())) {
    if (performance.now() > end) throw new Error(`Never came true: ${condition}`);
    await sleep(10);
  }
}

export function get(page: Page, url: string): Promise<{ body?: any; error?: string | number }> {
  return page.evaluate((address) => app.get(address), url);
}

export function accountsOf(page: Page): Promise<any[]> {
  return page.evaluate(() => app.sso.accounts());
}

export function errorOf(page: Page): Promise<{ kind?: string; message: string }> {
  return page.evaluate(() => ({ kind: app.sso.error()?.kind, message: app.sso.error()?.message }));
}

/** Every record of every IndexedDB database, and both Web Storages, as text by name. */
export function storageOf(page: Page): Promise<Record<string, string>> {
  return page.evaluate(async () => {
    const result = (request: IDBRequest) =>
      new Promise<any>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const all: Record<string, string> = { web: JSON.stringify([localStorage, sessionStorage]) };
    for (const { name } of await indexedDB.databases()) {
      const database: IDBDatabase = await result(indexedDB.open(name!));
      all[name!] = '';
      for (const table of database.objectStoreNames) {
        const store = database.transaction(table).objectStore(table);
        const content = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
        all[name!] += JSON.stringify(content);
      }
      database.close();
    }
    return all;
  });
}
