const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  while (cleanUps.length) await cleanUps.pop()!();
});

/** Runs `cleanUp` when the current spec has ended, latest first. */
export function afterSpec(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}
