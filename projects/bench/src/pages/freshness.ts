import { QueryClient, provideTanStackQuery } from '@tanstack/angular-query-experimental';
import { createApp } from './create-app';
import { expose } from './expose';
import { createWatch } from './watchers';

export interface Emission {
  time: number;
  value: unknown;
}

let emissions: Emission[][] = [];

const api = {
  async start(contestant: string, urls: string[]): Promise<void> {
    const app = await createApp([provideTanStackQuery(new QueryClient())]);
    const watch = createWatch(contestant, app, false);
    emissions = urls.map((url) => {
      const seen: Emission[] = [];
      watch(url, (value) => seen.push({ time: Date.now(), value }));
      return seen;
    });
  },
  /** For each URL. */
  emissions: () => emissions,
};

export type FreshnessApi = typeof api;
expose(api);
