import assert from 'node:assert/strict';
import type { Change } from '../../../esi-simulator/src/core/timeline';
import { ROWS_IN_MAP } from '../names';
import type { PagedApi } from '../pages/paged';
import { sameData } from '../same-data';
import type { Bench, Figures } from '../workload';
import { withSimulator } from './with-simulator';

export const ORDERS = '/markets/10000002/orders';
export const ROWS_PER_PAGE = 1000;

interface Step {
  change?: Change;
  /** How many pages the server must send in full; all of them by default. */
  bodies?: number;
}

const STEPS = {
  first: {},
  warmUp: { bodies: 0 },
  none: { bodies: 0 },
  five: { change: { pages: 5 }, bodies: 5 },
  all: { change: {} },
} satisfies Record<string, Step>;

export type StepName = keyof typeof STEPS;

export interface Plan {
  pages: number;
  steps: StepName[];
  /** The steps whose longest task is wanted. */
  traced?: StepName[];
}

const assertSameData = sameData();

/**
 * Takes one contestant through the steps. For each there is its CPU time under its name, and
 * `<name>Elapsed`, `<name>Requests`, `<name>Task` and `<name>Heap`; `heap` is the most, in MB.
 */
export function measureOrderBook(bench: Bench, contestant: string, plan: Plan): Promise<Figures> {
  const { pages, steps, traced = [] } = plan;
  return withSimulator({ orderPages: pages, windowSeconds: 3600 }, (simulator) =>
    bench.withTab<PagedApi, Figures>('paged', async (tab) => {
      await tab.call('prepare', contestant, simulator.url + ORDERS);
      const emptyHeap = await tab.liveHeap();
      const figures: Figures = { heap: 0 };
      for (const name of contestant === ROWS_IN_MAP ? steps.slice(0, 1) : steps) {
        const { change, bodies = pages }: Step = STEPS[name];
        const label = `${pages} pages, ${name}`;
        if (change) simulator.change(ORDERS, change);
        simulator.clearLog();
        const update = async (): Promise<void> => {
          const startedAt = performance.now();
          figures[name] = await bench.cpuTime(tab, label, () => tab.call('update'));
          figures[`${name}Elapsed`] = performance.now() - startedAt;
        };
        if (traced.includes(name)) figures[`${name}Task`] = await tab.longestTaskOf(update);
        else await update();

        const requests = simulator.requests();
        const checksum = await tab.call('checksum');
        assert.deepEqual(
          {
            pages: new Set(requests.map(({ url }) => url)).size,
            bodies: requests.filter(({ status }) => status === 200).length,
            rows: checksum.count,
          },
          { pages, bodies, rows: pages * ROWS_PER_PAGE },
        );
        assertSameData(label, contestant, checksum);
        figures[`${name}Requests`] = simulator.log().length;
        const heap = ((await tab.liveHeap()) - emptyHeap) / 1e6;
        figures[`${name}Heap`] = heap;
        figures['heap'] = Math.max(figures['heap']!, heap);
      }
      return figures;
    }),
  );
}
