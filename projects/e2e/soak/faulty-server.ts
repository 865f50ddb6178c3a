import type { Fault } from '../../esi-simulator/src/core/faults';
import { type RunningSimulator, startSimulator } from '../../esi-simulator/src/node/server';
import { ORDER_PAGES, PAGE_SIZE, resourcePaths } from './resources';

const SHORTEST_WINDOW = 8;

/** With its share of all responses: a fifth together. */
const FAULTS: [number, Fault][] = [
  [0.04, { status: 500 }],
  [0.03, { status: 503, headers: { 'retry-after': '2' } }],
  [0.01, { status: 429, headers: { 'retry-after': '3' } }],
  [0.03, { body: 'truncated' }],
  [0.03, { body: 'not-json' }],
  [0.03, { connection: 'cut' }],
  [0.029, { connection: 'drop' }],
  // Each takes one of the browser's six connections for 30 s.
  [0.001, { connection: 'hang' }],
];

/** Starts the simulator with its wallets ahead of where an earlier one was after `uptime` seconds. */
export async function startFaultyServer(port = 0, uptime = 0): Promise<RunningSimulator> {
  const simulator = await startSimulator({ port, orderPages: ORDER_PAGES, pageSize: PAGE_SIZE });
  // By the id's last digit, since every pattern is tried on every request.
  for (let digit = 0; digit < 10; digit++) {
    simulator.configure(
      { windowSeconds: SHORTEST_WINDOW + ((digit + 7) % 10) * 2 },
      `/*${digit}/*`,
    );
  }
  for (const path of resourcePaths().filter((each) => each.endsWith('/wallet'))) {
    for (let time = 0; time < uptime; time += SHORTEST_WINDOW) simulator.change(path);
  }
  // A fault draws only from the requests that the ones before it have spared.
  let spared = 1;
  for (const [share, fault] of FAULTS) {
    simulator.addFault({ ...fault, rate: share / spared });
    spared -= share;
  }
  return simulator;
}
