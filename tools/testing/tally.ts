export interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

export function sumTallies(tallies: readonly Tally[]): Tally {
  const sum = (key: keyof Tally): number => tallies.reduce((total, tally) => total + tally[key], 0);
  return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
}

/** Prints the closing line and exits. A run that found no test fails, so a mistyped filter shows. */
export function exitWithTally({ passed, failed, skipped }: Tally): never {
  console.log(`${passed} passed, ${failed} failed, ${skipped} skipped`);
  process.exit(failed > 0 || passed + skipped === 0 ? 1 : 0);
}
