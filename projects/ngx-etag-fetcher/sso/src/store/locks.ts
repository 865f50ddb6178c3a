export type WithLock = <T>(name: string, work: () => Promise<T>) => Promise<T>;

/** Exclusive locks: across tabs where that is wanted and Web Locks exist, else within this app. */
export function createLocks(acrossTabs: boolean): WithLock {
  const locks = acrossTabs ? globalThis.navigator?.locks : undefined;
  if (locks) return async (name, work) => await locks.request(name, work);
  const queues = new Map<string, Promise<unknown>>();
  return (name, work) => {
    const turn = (queues.get(name) ?? Promise.resolve()).then(work, work);
    queues.set(name, turn);
    return turn;
  };
}
