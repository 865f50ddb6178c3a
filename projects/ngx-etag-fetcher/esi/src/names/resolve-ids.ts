import type { EtagFetcherError } from 'ngx-etag-fetcher';
import type { EsiName, Settler } from './esi-names';

/** Sends one batch. `isSuspect`: it is part of one that held an unknown id. */
export type AskNames = (ids: number[], isSuspect: boolean) => Promise<EsiName[]>;

const MAX_BATCH = 1000;
/** Only failures are rationed, so many parts beat two: one id in 1,000 costs 4 errors, not 11. */
const PARTS = 10;

/** Settles every id. One unknown id fails its whole batch, which is split until it stands alone. */
export function resolveIds(settlers: ReadonlyMap<number, Settler>, ask: AskNames): void {
  const resolve = async (ids: number[], isSuspect: boolean): Promise<void> => {
    try {
      const names = new Map((await ask(ids, isSuspect)).map((name) => [name.id, name]));
      for (const id of ids) settlers.get(id)!.resolve(names.get(id));
    } catch (error) {
      if ((error as EtagFetcherError).status !== 404) {
        for (const id of ids) settlers.get(id)!.reject(error);
      } else if (ids.length === 1) {
        settlers.get(ids[0]!)!.resolve(undefined);
      } else {
        for (const part of chunks(ids, Math.ceil(ids.length / PARTS))) resolve(part, true);
      }
    }
  };
  // Ids of one kind lie together, and so do unknown ones.
  const sorted = [...settlers.keys()].sort((a, b) => a - b);
  for (const batch of chunks(sorted, MAX_BATCH)) resolve(batch, false);
}

function chunks(ids: number[], size: number): number[][] {
  return Array.from({ length: Math.ceil(ids.length / size) }, (_, index) =>
    ids.slice(index * size, (index + 1) * size),
  );
}
