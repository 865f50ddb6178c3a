/** As much of zone.js as is used here. The global is absent from zoneless apps. */
export interface ZoneLike {
  readonly parent: ZoneLike;
  get(key: string): unknown;
  run<T>(work: () => T): T;
}

export function currentZone(): ZoneLike | undefined {
  return (globalThis as { Zone?: { current: ZoneLike } }).Zone?.current;
}

export function runInZone<T>(zone: ZoneLike | undefined, work: () => T): T {
  return zone ? zone.run(work) : work();
}

/** `NgZone.runOutsideAngular` for code that may have no injector. */
export function outsideAngular<T>(work: () => T): T {
  let zone = currentZone();
  while (zone?.get('isAngularZone')) zone = zone.parent;
  return runInZone(zone, work);
}
