import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { workspaceRoot } from '../../../../tools/workspace';
import type { Tab } from './tab';

interface Profile {
  nodes: { id: number; callFrame: { functionName: string; url: string; lineNumber: number } }[];
  samples: number[];
  timeDeltas: number[];
}

const FOLDER = 'tmp/profiles';
const HOTTEST = 20;

/** Profiles `work`, writes the profile for Chromium's DevTools, and prints the hottest functions. */
export async function profile<Api, T>(
  tab: Tab<Api>,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  await tab.send('Profiler.enable');
  await tab.send('Profiler.setSamplingInterval', { interval: 250 });
  await tab.send('Profiler.start');
  const result = await work();
  const { profile } = await tab.send<{ profile: Profile }>('Profiler.stop');
  const file = join(FOLDER, `${name.replace(/\W+/g, '-')}.cpuprofile`);
  mkdirSync(join(workspaceRoot, FOLDER), { recursive: true });
  writeFileSync(join(workspaceRoot, file), JSON.stringify(profile));
  console.error(`\n${file}, by own time:`);
  for (const [label, ms] of hottest(profile)) {
    console.error(`${ms.toFixed(1).padStart(9)} ms  ${label}`);
  }
  return result;
}

function hottest({ nodes, samples, timeDeltas }: Profile): [string, number][] {
  // Counting samples leaves out most of the time for which the thread was not running.
  const interval = timeDeltas.toSorted((a, b) => a - b)[timeDeltas.length >> 1]! / 1000;
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const times = new Map<string, number>();
  for (const id of samples) {
    const { functionName, url, lineNumber } = frames.get(id)!;
    const label = `${functionName || '(anonymous)'}${url ? `:${lineNumber + 1}` : ''}`;
    times.set(label, (times.get(label) ?? 0) + interval);
  }
  times.delete('(idle)');
  return [...times].sort(([, a], [, b]) => b - a).slice(0, HOTTEST);
}
