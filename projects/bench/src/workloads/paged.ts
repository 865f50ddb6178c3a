import * as names from '../names';
import { atLeast, atMost, best } from '../report/section';
import type { Workload } from '../workload';
import { type Plan, measureOrderBook } from './order-book-steps';

const CONTESTANTS = [
  names.OURS,
  names.TANSTACK,
  names.TANSTACK_UNSHARED,
  names.CASHEW,
  names.HTTP_RESOURCE,
  names.HTTP_CLIENT_LOOP,
  names.FETCH_LOOP,
  names.TANSTACK_WITH_ETAGS,
];

const PLAN: Plan = {
  pages: 100,
  steps: ['first', 'warmUp', 'none', 'five', 'all'],
  traced: ['first', 'all'],
};

export const paged: Workload = {
  pages: ['paged'],
  rounds: 3,
  async run(bench) {
    const results = await bench.inTurn(CONTESTANTS, (name) => measureOrderBook(bench, name, PLAN));
    const ours = (key: string): number => best(results, key, names.OURS);
    const tanStack = (key: string): number =>
      best(results, key, names.TANSTACK, names.TANSTACK_UNSHARED);
    const loop = best(results, 'none', names.HTTP_CLIENT_LOOP);
    return [
      {
        title: '100 pages of 1,000 orders: main-thread CPU',
        columns: [
          { key: 'none', heading: 'None changed, ms', withRatio: true },
          { key: 'five', heading: '5 changed, ms', withRatio: true },
          { key: 'all', heading: 'All changed, ms', withRatio: true },
          { key: 'first', heading: 'First load, ms', withRatio: true },
        ],
        results,
        verdicts: [
          atLeast(4, 'None changed, TanStack ÷ ours', tanStack('none') / ours('none')),
          atMost(1.25, 'None changed, ours ÷ HttpClient loop', ours('none') / loop),
          atLeast(3.5, '5 changed, TanStack ÷ ours', tanStack('five') / ours('five')),
          atMost(1, 'All changed, ours ÷ TanStack', ours('all') / tanStack('all')),
          atMost(1, 'First load, ours ÷ TanStack', ours('first') / tanStack('first')),
        ],
      },
      {
        title: '100 pages of 1,000 orders: tasks, memory and traffic',
        columns: [
          { key: 'allTask', heading: 'Longest task, all changed, ms' },
          { key: 'firstTask', heading: 'Longest task, first load, ms' },
          { key: 'heap', heading: 'Heap, MB' },
          { key: 'noneRequests', heading: 'Requests with preflights, none changed' },
          { key: 'noneElapsed', heading: 'Elapsed, none changed, ms' },
        ],
        results,
        verdicts: [
          atMost(50, 'Longest task, all changed, ms', ours('allTask')),
          atMost(50, 'Longest task, first load, ms', ours('firstTask')),
        ],
      },
    ];
  },
};
