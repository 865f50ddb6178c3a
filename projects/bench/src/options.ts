import { parseArgs } from 'node:util';

export interface Options {
  workloads: string[];
  /** Parts of contestants' names; empty for all. */
  only: string[];
  rounds?: number;
  json: boolean;
  profile: boolean;
  source: boolean;
}

export function readOptions(args: string[], known: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      rounds: { type: 'string' },
      json: { type: 'boolean' },
      profile: { type: 'boolean' },
      source: { type: 'boolean' },
    },
  });
  const { only, rounds, json = false, profile = false, source = false } = values;
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Error(`There is no workload "${unknown}": choose among ${known.join(', ')}`);
  }
  if (rounds !== undefined && !/^[1-9]\d*$/.test(rounds)) {
    throw new Error(`--rounds takes a whole number of 1 or more, not "${rounds}"`);
  }
  return {
    workloads: positionals.length ? positionals : known,
    only: only?.toLowerCase().split(',') ?? [],
    rounds: rounds ? Number(rounds) : undefined,
    json,
    profile,
    source,
  };
}
