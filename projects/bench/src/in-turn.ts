import type { Bench, Figures, Results } from './workload';

/** The value below which this share of the values lies, interpolated between neighbours. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const low = sorted[Math.floor(position)] ?? NaN;
  return low + ((sorted[Math.ceil(position)] ?? NaN) - low) * (position % 1);
}

/** Each round starts with another contestant, so that none always has the same predecessor. */
export async function inTurn(
  contestants: string[],
  rounds: number,
  measure: Parameters<Bench['inTurn']>[1],
): Promise<Results> {
  const samples = contestants.map((): Figures[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contestants.length; turn++) {
      const at = (round + turn) % contestants.length;
      samples[at]!.push(await measure(contestants[at]!, round));
    }
  }
  return Object.fromEntries(contestants.map((name, at) => [name, medians(samples[at]!)]));
}

function medians(samples: Figures[]): Figures {
  const median = (name: string): number =>
    quantile(
      samples.map((figures) => figures[name]!),
      0.5,
    );
  return Object.fromEntries(Object.keys(samples[0]!).map((name) => [name, median(name)]));
}
