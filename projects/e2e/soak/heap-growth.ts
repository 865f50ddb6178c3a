/** The share by which the heap may grow and still count as flat. */
export const FLAT = 0.05;

/**
 * From the middle third of the samples to the last; the first is the warm-up. It compares their
 * lowest, since requests that are out only add to a sample, while a leak lifts them all.
 */
export function heapGrowth(samples: readonly number[]): number {
  const third = Math.floor(samples.length / 3);
  return Math.min(...samples.slice(-third)) / Math.min(...samples.slice(-2 * third, -third)) - 1;
}
