import { FETCH_LOOP, OURS, ROWS_IN_MAP, TANSTACK_UNSHARED } from '../names';
import { type Section, atMost, best } from '../report/section';
import type { Results, Workload } from '../workload';
import { type StepName, measureOrderBook } from './order-book-steps';

const CONTESTANTS = [OURS, TANSTACK_UNSHARED, FETCH_LOOP, ROWS_IN_MAP];
const STEPS: StepName[] = ['first', 'none', 'five', 'all'];
/** Ten times the pages may cost this many times as much, and still count as linear. */
const LINEAR = 12.5;

const COLUMNS = [
  { key: 'none', heading: 'None changed, ms', withRatio: true },
  { key: 'five', heading: '5 changed, ms', withRatio: true },
  { key: 'all', heading: 'All changed, ms', withRatio: true },
  { key: 'first', heading: 'First load, ms', withRatio: true },
  { key: 'heap', heading: 'Heap, MB', withRatio: true },
];

export const scale: Workload = {
  pages: ['paged'],
  rounds: 2,
  async run(bench) {
    const measure = (pages: number): Promise<Results> =>
      bench.inTurn(CONTESTANTS, (name) => measureOrderBook(bench, name, { pages, steps: STEPS }));
    const small = await measure(40);
    const large = await measure(400);
    const section = (pages: number, results: Results, verdicts: Section['verdicts']): Section => ({
      title: `${pages} pages of 1,000 orders: main-thread CPU and memory`,
      columns: COLUMNS,
      results,
      verdicts,
    });
    const overMap = best(large, 'heap', OURS) / best(large, 'heap', ROWS_IN_MAP);
    return [
      section(40, small, []),
      section(400, large, [
        ...COLUMNS.map(({ key, heading }) => {
          const growth = best(large, key, OURS) / best(small, key, OURS);
          return atMost(LINEAR, `${heading.split(',')[0]}, 400 pages ÷ 40 pages`, growth);
        }),
        atMost(1.3, 'Heap, ours ÷ rows in a Map', overMap),
      ]),
    ];
  },
};
