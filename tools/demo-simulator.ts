import type { Settings } from '../projects/demo/src/settings';
import type { ServerOptions } from '../projects/esi-simulator/src/node/server';
import {
  CLIENT_ID,
  type SimulatorWithSso,
  startSimulatorWithSso,
} from '../projects/esi-simulator/src/sso';

const PRICES = '/v1/markets/prices/';

/** The simulator behind the demo, and the settings that lead the demo to it. */
export async function startDemoSimulator(
  options: ServerOptions = {},
): Promise<{ simulator: SimulatorWithSso; settings: Settings }> {
  // ESI's own windows last up to a day, which would leave nothing to see. Buckets shrink to match.
  const pace = { windowSeconds: 10, limits: true, bucketSeconds: 60 };
  const simulator = await startSimulatorWithSso({ ...pace, ...options });
  // A walk over 100 pages must fit into one window, even in the demo's slow mode.
  simulator.configure({ windowSeconds: 30 }, '/markets/*/orders');
  simulator.configure({ windowSeconds: 120 }, '/markets/*/history');
  // Prices move in every third window only, so that the first page shows 304s too.
  simulator.configure({ frozen: true }, PRICES);
  if (!options.frozen && !options.replay) {
    setInterval(() => simulator.change(PRICES, { atNextWindow: true }), 30_000).unref();
  }
  return {
    simulator,
    settings: {
      simulator: { esiUrl: simulator.url, ssoUrl: simulator.sso.url },
      contact: 'simulator',
      clientId: CLIENT_ID,
    },
  };
}
