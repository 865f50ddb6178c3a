import type { Tab } from './browser/tab';
import type { Section } from './report/section';

/** One round's figures for one contestant, by name. */
export type Figures = Record<string, number>;

/** Each contestant's medians. */
export type Results = Record<string, Figures>;

export interface Bench {
  /** Measures the contestants one after another, round after round. */
  inTurn(
    contestants: string[],
    measure: (contestant: string, round: number) => Promise<Figures>,
  ): Promise<Results>;
  /** Opens a page of `pages/` in a new tab, with the browser's HTTP cache empty, and closes it. */
  withTab<Api, T>(page: string, use: (tab: Tab<Api>) => Promise<T>): Promise<T>;
  /** The main thread's CPU time for `work`, in milliseconds. Ours is profiled if that was asked. */
  cpuTime<Api>(tab: Tab<Api>, label: string, work: () => Promise<unknown>): Promise<number>;
}

export interface Workload {
  /** The files of `pages/` that it opens, without the extension. */
  pages: string[];
  rounds: number;
  run(bench: Bench): Promise<Section[]>;
}
