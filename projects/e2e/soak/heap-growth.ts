import { quantile } from '../../bench/src/in-turn';

/** The share by which the heap may grow and still count as flat. */
export const FLAT = 0.05;

/** From the middle third of the samples to the last. The first third is the warm-up. */
export function heapGrowth(samples: readonly number[]): number {
  const third = Math.floor(samples.length / 3);
  return (
    quantile(samples.slice(-third), 0.5) / quantile(samples.slice(-2 * third, -third), 0.5) - 1
  );
}
