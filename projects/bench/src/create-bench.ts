import type { Chromium } from './browser/chromium';
import { profile } from './browser/profile';
import type { Tab } from './browser/tab';
import { inTurn } from './in-turn';
import { OURS } from './names';
import type { Options } from './options';
import type { Bench } from './workload';

export function createBench(
  chromium: Chromium,
  siteUrl: string,
  options: Pick<Options, 'only' | 'profile'> & { rounds: number },
): Bench {
  const { only, rounds } = options;
  const isChosen = (name: string): boolean =>
    !only.length || only.some((part) => name.toLowerCase().includes(part));
  let current = '';
  return {
    inTurn: (contestants, measure) =>
      inTurn(contestants.filter(isChosen), rounds, (contestant, round) => {
        console.error(`  round ${round + 1} of ${rounds}: ${contestant}`);
        return measure((current = contestant), round);
      }),
    async withTab<Api, T>(page: string, use: (tab: Tab<Api>) => Promise<T>) {
      const tab = await chromium.open<Api>(`${siteUrl}/${page}.html`);
      await tab.send('Network.clearBrowserCache');
      return use(tab).finally(() => tab.close());
    },
    cpuTime: (tab, label, work) =>
      options.profile && current.startsWith(OURS)
        ? profile(tab, `${current} ${label}`, () => tab.cpuTimeOf(work))
        : tab.cpuTimeOf(work),
  };
}
