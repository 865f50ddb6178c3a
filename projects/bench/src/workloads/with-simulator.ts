import {
  type RunningSimulator,
  type ServerOptions,
  startSimulator,
} from '../../../esi-simulator/src/node/server';

/** Each simulator starts from the same seed, and so serves the same data. */
export async function withSimulator<T>(
  options: ServerOptions,
  use: (simulator: RunningSimulator) => Promise<T>,
): Promise<T> {
  const simulator = await startSimulator(options);
  return use(simulator).finally(() => simulator.close());
}
