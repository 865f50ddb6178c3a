import type { HttpClient } from '@angular/common/http';
import {
  type EtagClient,
  type ExecuteOptions,
  etagCache,
  etagInterceptor,
  optimisticUpdate,
} from 'ngx-etag-fetcher';
import { type Observable, firstValueFrom, lastValueFrom, map, tap } from 'rxjs';
import { BACKENDS, realApp, realSimulator, until } from '../support/real-app';
import { record, track } from '../support/record';
import { seededRandom } from '../support/virtual-clock';
import { documentApp } from './document-server';

/** Resources whose body is a number that each write raises. */
interface Stage {
  client: EtagClient;
  http: HttpClient;
  urls: string[];
  /** The request that stores `version` at `url`. */
  writeOf(url: string, version: number): { url: string; body: unknown };
  /** Makes the next write fail before it lands. */
  refuseWrite?(): void;
  wait(milliseconds: number): Promise<unknown>;
  until(condition: () => boolean): Promise<void>;
}

/** Plays random steps, and returns each time that data was older than a finished write. */
async function play(stage: Stage, seed: number, steps: number) {
  const { client, http, urls } = stage;
  const random = seededRandom(seed);
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
  const written = new Map(urls.map((url) => [url, 0]));
  const writing = new Set<string>();
  const calls: ReturnType<typeof track>[] = [];
  const faults: string[] = [];
  const check = (what: string, url: string, value: unknown) => {
    if (!((value as number) >= written.get(url)!)) {
      faults.push(`seed ${seed}: ${what} gave ${value} after write ${written.get(url)}`);
    }
  };
  const read = (what: string, url: string, values$: Observable<unknown>) =>
    calls.push(track(lastValueFrom(values$).then((value) => check(what, url, value))));
  const watch = (url: string) => {
    const state$ = client.watch<number>(url).state$;
    const checked$ = state$.pipe(
      tap((s) => s.hasValue && !s.stale && check('watch', url, s.value)),
    );
    return { url, states: record(checked$) };
  };
  const write = (
    url: string,
    send: (url: string, body: unknown, version: number) => Promise<unknown>,
  ) => {
    // One at a time for each resource, so that the last write is known.
    if (writing.has(url)) return;
    writing.add(url);
    if (random() < 0.2) stage.refuseWrite?.();
    const version = written.get(url)! + 1;
    const request = stage.writeOf(url, version);
    const sent = send(request.url, request.body, version).then(
      () => void written.set(url, version),
      (error) => expect(error.status).toBe(403),
    );
    calls.push(track(sent.finally(() => writing.delete(url))));
  };
  const execute = (url: string, options: (version: number) => ExecuteOptions) =>
    write(url, (to, body, version) => client.execute({ url: to, body }, options(version)));

  const watchers = [watch(urls[0])];
  const actions: ((url: string) => unknown)[] = [
    ...(['fresh', 'fast', 'fast-and-fresh', 'web'] as const).map((strategy) => (url: string) => {
      const result$ = client.get(url, { strategy });
      read(strategy, url, result$.pipe(map(({ value }) => value)));
    }),
    (url) => read('HttpClient', url, http.get(url, { context: etagCache() })),
    (url) =>
      calls.push(
        track(
          client
            .watch(url)
            .refresh()
            .then((v) => check('refresh', url, v)),
        ),
      ),
    (url) => execute(url, () => ({ invalidates: url })),
    (url) =>
      execute(url, (version) => ({
        invalidates: url,
        optimistic: optimisticUpdate(url, () => version),
      })),
    (url) =>
      write(url, (to, body) =>
        firstValueFrom(http.post(to, body, { context: etagCache({ invalidates: url }) })),
      ),
    (url) => client.invalidate(url),
    (url) => (random() < 0.2 ? client.clear() : client.evict(url)),
    (url) => (random() < 0.5 ? watchers.push(watch(url)) : watchers.shift()?.states.stop()),
  ];
  for (let step = 0; step < steps; step++) {
    pick(actions)(pick(urls));
    if (random() < 0.7) await stage.wait(random() * 40);
  }

  await stage.until(() => calls.every(({ isSettled }) => isSettled));
  watchers.push(...urls.map(watch));
  await stage.until(() => watchers.every(({ states: { last } }) => last.hasValue && !last.stale));
  for (const { url, states } of watchers) {
    if (states.last.value !== written.get(url))
      faults.push(`seed ${seed}: ended on ${states.last.value}`);
    states.stop();
  }
  expect(calls.flatMap(({ error }) => error ?? [])).toEqual([]);
  return { faults, writes: [...written.values()].reduce((sum, count) => sum + count) };
}

describe('seeded interleavings of reads, writes and invalidations', () => {
  const interceptors = () => [etagInterceptor()];

  it('never end on data older than the last write, on virtual time', async () => {
    let total = 0;
    for (let seed = 0; seed < 150; seed++) {
      const app = await documentApp({ '/a': 0, '/b': 0 }, { interceptors: interceptors() });
      const random = seededRandom(-seed - 2);
      // Now and then slow enough for an answer to be overtaken by several later ones.
      app.backend.latency = () => 1 + 150 * random() ** 3;
      app.server.headers = { 'cache-control': ['max-age=60', 'max-age=1', 'no-cache'][seed % 3] };
      const stage: Stage = {
        ...app,
        urls: ['/a', '/b'],
        writeOf: (url, version) => ({ url, body: version }),
        refuseWrite: () => app.server.faults.write.push({ status: 403 }),
        wait: (milliseconds) => app.clock.advance(milliseconds),
        async until(condition) {
          for (let tries = 0; tries < 100 && !condition(); tries++) await app.clock.advance(50);
          expect(condition()).withContext(`seed ${seed}: ${condition}`).toBeTrue();
        },
      };
      const { faults, writes } = await play(stage, seed, 60);
      expect(faults).toEqual([]);
      total += writes;
      app.destroy();
    }
    expect(total).toBeGreaterThan(700);
  }, 60_000);

  for (const backend of BACKENDS) {
    it(`nor over real HTTP on ${backend}, where the browser has a cache of its own`, async () => {
      const sim = await realSimulator({ maxAge: true });
      const runs = [1, 2, 3].map(async (seed) => {
        const paths = [`/${seed}/a`, `/${seed}/b`];
        for (const path of paths) {
          await sim.defineRoute({ path, body: 0, windowSeconds: 600 });
          await sim.addFault({ path, rate: 0.3, delayMs: 80 });
        }
        const stage: Stage = {
          ...(await realApp(backend, { interceptors: interceptors() })),
          urls: paths.map((path) => sim.url + path),
          writeOf: (url, version) => ({
            url: `${sim.url}/__control/setBody`,
            body: [new URL(url).pathname, version],
          }),
          wait: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),
          until,
        };
        return play(stage, seed, 120);
      });
      for (const { faults, writes } of await Promise.all(runs)) {
        expect(faults).toEqual([]);
        expect(writes).toBeGreaterThan(1);
      }
    }, 60_000);
  }
});
