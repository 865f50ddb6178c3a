import type { Settings } from '../projects/demo/src/settings';
import type { ServerOptions } from '../projects/esi-simulator/src/node/server';
import {
  CLIENT_ID,
  type SimulatorWithSso,
  startSimulatorWithSso,
} from '../projects/esi-simulator/src/sso';

const PRICES = '/markets/prices';
const ORDERS = '/markets/*/orders';

/** The simulator behind the demo, and the settings that lead the demo to it. */
export async function startDemoSimulator(
  options: ServerOptions = {},
): Promise<{ simulator: SimulatorWithSso; settings: Settings }> {
  // ESI's own windows last up to a day, which would leave nothing to see. Buckets shrink to match.
  const pace = { windowSeconds: 10, limits: true, bucketSeconds: 60 };
  const simulator = await startSimulatorWithSso({ ...pace, ...options });
  // A walk over 100 pages must fit into one window, even in the demo's slow mode.
  simulator.configure({ windowSeconds: 30 }, ORDERS);
  simulator.configure({ windowSeconds: 120 }, '/markets/*/history');
  return {
    simulator,
    settings: {
      simulator: { esiUrl: simulator.url, ssoUrl: simulator.sso.url },
      contact: 'simulator',
      clientId: CLIENT_ID,
    },
  };
}

/** Left alone, seeded data changes all over in every window, and the demo would never get a 304. */
export function moveMarketsGently(simulator: SimulatorWithSso): void {
  for (const path of [PRICES, ORDERS]) simulator.configure({ frozen: true }, path);
  let pricePolls = 0;
  let walks = 0;
  setInterval(() => {
    if (simulator.requests(PRICES).length && ++pricePolls % 3 === 0) {
      simulator.change(PRICES, { atNextWindow: true });
    }
    for (const { url } of simulator.requests(`${ORDERS}?page=1`)) {
      // Every fourth time, orders also come and go, which shifts every page.
      const pages = ++walks % 4 ? [1, 25, 50, 75, 100] : undefined;
      simulator.change(url.split('?')[0]!, { pages, atNextWindow: true });
    }
    // This also keeps the log from growing for as long as the demo runs.
    simulator.clearLog();
  }, 1000).unref();
}
