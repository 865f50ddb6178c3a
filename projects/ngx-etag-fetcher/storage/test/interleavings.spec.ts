import { xPages } from 'ngx-etag-fetcher';
import { record, track } from '../../test/support/record';
import type { Server } from '../../test/support/virtual-backend';
import { seededRandom } from '../../test/support/virtual-clock';
import { API } from '../../test/support/virtual-world';
import { storageWorld } from './support/storage-world';

const NAMES = ['a', 'b', 'list'];
const SEEDS = 60;
const STEPS = 60;

/** Everything is fresh for an hour, so only an invalidation can bring a write to the readers. */
function counters(random: () => number) {
  const versions: Record<string, number> = { a: 0, b: 0, list: 0 };
  const server: Server = ({ method, url, headers: sent }) => {
    const name = new URL(url).pathname.split('/').at(-1)!;
    const version = method === 'GET' ? versions[name]! : ++versions[name]!;
    const headers = {
      etag: `"${version}"`,
      'cache-control': 'max-age=3600',
      'last-modified': new Date(version * 1000).toUTCString(),
      'x-pages': '2',
    };
    const delayMs = random() < 0.2 ? random() * 300 : 0;
    return sent['if-none-match'] === headers.etag
      ? { status: 304, headers, delayMs }
      : { headers, delayMs, body: JSON.stringify([{ version, url }]) };
  };
  return { versions, server };
}

const urlOf = (name: string) => `${API}/read/${name}`;
const optionsOf = (name: string) => ({
  pages: name === 'list' ? xPages() : undefined,
  convert: (rows: { version: number }[]) =>
    [...new Set(rows.map(({ version }) => version))].join(' mixed with '),
});

/** Returns what went wrong. */
async function run(seed: number, sync: boolean) {
  const random = seededRandom(seed);
  const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)]!;
  const upTo = (limit: number) => () => 1 + Math.floor(random() ** 2 * limit);
  const { versions, server } = counters(random);
  const { open, visit, clock, store, browser, faults } = storageWorld(
    { server, sync, persistence: { timeout: 5000 } },
    { seed },
  );
  store.latency = upTo(pick([2, 40, 200]));
  browser.latency = upTo(pick([2, 40, 200]));
  const wrong: string[] = [];

  async function openTab() {
    const tab = await open();
    tab.backend.latency = upTo(60);
    if (sync) tab.page.skew = pick([0, 0, 600_000]);
    const watchers = new Map<string, ReturnType<typeof record<string>>>();
    return {
      ...tab,
      watchers,
      writes: 0,
      written: { a: 0, b: 0, list: 0 } as Record<string, number>,
    };
  }
  const tabs = [await openTab(), await openTab(), await openTab()];

  const actions: ((tab: (typeof tabs)[0], name: string) => unknown)[] = [
    function toggleWatching({ watchers, client }, name) {
      watchers.get(name)?.stop();
      if (!watchers.delete(name))
        watchers.set(name, record(client.watch(urlOf(name), optionsOf(name)).data$));
    },
    function read({ client, written }, name) {
      const floor = written[name]!;
      client
        .get(urlOf(name), {
          ...optionsOf(name),
          strategy: pick(['fresh', 'fresh', 'web', 'fast-and-fresh']),
        })
        .subscribe({
          next: ({ value, stale }) =>
            (stale && !isNaN(+value)) ||
            +value >= floor ||
            wrong.push(`read ${name} ${value} after writing ${floor}`),
          error: ({ kind }) => kind === 'paging' || wrong.push(`read failed: ${kind}`),
        });
    },
    function write(tab, name) {
      const invalidates = pick([urlOf(name), ({ url }: { url: string }) => url === urlOf(name)]);
      tab.writes++;
      void tab.client
        .execute<{ version: number }[]>(`${API}/write/${name}`, { invalidates })
        .then(([row]) => {
          tab.writes--;
          tab.written[name] = Math.max(tab.written[name]!, row!.version);
        });
    },
    ({ client }, name) => client[pick(['invalidate', 'evict'] as const)](urlOf(name)),
    ({ client }, name) => track(client.watch(urlOf(name), optionsOf(name)).refresh()),
    ({ page }) => page.setActive(random() < 0.5),
    async function reload(tab) {
      // A page that never hears the answer to its write cannot tell anybody of it.
      if (tab.writes) return;
      // Here a closed page's calls would run on, so it gets the time to make them.
      await clock.advance(3000);
      tab.close();
      tabs[tabs.indexOf(tab)] = await openTab();
    },
  ];
  const weighted = [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 4, 5, 6].map((at) => actions[at]!);
  for (let step = 0; step < STEPS; step++) {
    await pick(weighted)(pick(tabs), pick(NAMES));
    await clock.advance(upTo(150)() - 1);
  }

  for (const { page } of tabs) page.setActive(true);
  await clock.advance(30_000);
  for (const [at, { watchers, client, written }] of tabs.entries()) {
    for (const name of NAMES) {
      const read = record(client.get(urlOf(name), optionsOf(name)));
      await clock.advance(5000);
      const floor = (sync ? versions : written)[name]!;
      for (const value of [read.last?.value, ...(watchers.get(name)?.values.slice(-1) ?? [])]) {
        if (!(+value >= floor)) wrong.push(`tab ${at} ends on ${name} ${value}, not ${floor}`);
      }
    }
  }
  for (const { close } of tabs) close();
  store.latency = () => 0;
  for (const name of NAMES) {
    const { value } = await visit(urlOf(name), optionsOf(name));
    if (+value !== versions[name])
      wrong.push(`the store ends on ${name} ${value}, not ${versions[name]}`);
  }
  return [...wrong, ...faults].map((fault) => `seed ${seed}: ${fault}`);
}

describe('Seeded interleavings of reads, writes and invalidations in three tabs, with a slow store', () => {
  for (const sync of [true, false]) {
    const title = sync
      ? 'with tab sync end on the last write everywhere'
      : "without tab sync end on the last write in the store, and on each tab's own";
    it(
      title,
      async () => {
        spyOn(console, 'error');
        const wrong = [];
        for (let seed = 1; seed <= (sync ? SEEDS : SEEDS / 2); seed++)
          wrong.push(...(await run(seed, sync)));
        expect(wrong).toEqual([]);
      },
      120_000,
    );
  }
});
