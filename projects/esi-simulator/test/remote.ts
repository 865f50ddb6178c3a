import { CONTROL_NAMES, type Controls } from '../src/core/controls';
import type { Settings } from '../src/core/settings';

export interface SpawnOptions extends Settings {
  seed?: number;
  /** Replays the recordings at their paths. Needs `fixturesAvailable`. */
  replay?: boolean;
}

type RemoteControls = {
  [Name in keyof Controls]: (
    ...args: Parameters<Controls[Name]>
  ) => Promise<ReturnType<Controls[Name]>>;
};

export interface RemoteSimulator extends RemoteControls {
  /** The origin, with no trailing slash. */
  url: string;
  close(): Promise<void>;
}

const { settings } = (globalThis as any).__karma__.config;
// Taken now, so that a spec that spies on `fetch` sees only its own requests.
const nativeFetch = fetch.bind(globalThis);

/** Whether `ESI_FIXTURES` is set. Specs that replay call `pending()` when it is not. */
export const fixturesAvailable: boolean = settings.fixturesAvailable;

/** Starts a simulator on an origin that this browser has not seen before. */
export async function spawnSimulator(options: SpawnOptions = {}): Promise<RemoteSimulator> {
  const { id, url } = await callLauncher('spawn', [options]);
  const methods = [...CONTROL_NAMES, 'close'].map((name) => [
    name,
    (...args: unknown[]) => callLauncher(`${id}/${name}`, args),
  ]);
  return { url, ...Object.fromEntries(methods) };
}

async function callLauncher(path: string, args: unknown[]) {
  // JSON would turn an omitted argument into null.
  const body = JSON.stringify(args.filter((arg) => arg !== undefined));
  const response = await nativeFetch(`${settings.launcherUrl}/${path}`, { method: 'POST', body });
  const { result, error } = await response.json();
  if (!response.ok) throw new Error(`Simulator: ${error}`);
  return result;
}
