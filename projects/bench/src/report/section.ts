import type { Results } from '../workload';

export interface Column {
  /** The name of the figure. */
  key: string;
  heading: string;
  /** Shows each figure as a multiple of the first row's too. */
  withRatio?: boolean;
}

export interface Verdict {
  target: string;
  /** Undefined, like `holds`, if a contestant that it needs was left out. */
  measured?: number;
  holds?: boolean;
}

export interface Section {
  title: string;
  columns: Column[];
  results: Results;
  verdicts: Verdict[];
}

export function atMost(limit: number, what: string, measured: number): Verdict {
  return verdict(`${what}: at most ${limit}`, measured, measured <= limit);
}

export function atLeast(limit: number, what: string, measured: number): Verdict {
  return verdict(`${what}: at least ${limit}`, measured, measured >= limit);
}

/** The lowest figure among these contestants; NaN if none of them ran. */
export function best(results: Results, key: string, ...contestants: string[]): number {
  const figures = contestants.flatMap((contestant) => results[contestant]?.[key] ?? []);
  return figures.length ? Math.min(...figures) : NaN;
}

function verdict(target: string, measured: number, holds: boolean): Verdict {
  return Number.isNaN(measured) ? { target } : { target, measured, holds };
}
