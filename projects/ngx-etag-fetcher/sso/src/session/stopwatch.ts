/**
 * Tells the age of stored moments. Tabs share only the wall clock, which can be set at any time, so
 * it is read once for each moment, and the engine's clock counts from there.
 */
export class Stopwatch {
  readonly #clock: { now(): number };
  readonly #starts = new Map<string, { mark: string; start: number }>();

  constructor(clock: { now(): number }) {
    this.#clock = clock;
  }

  /** Each `slot` remembers one moment, until its `mark` changes. */
  age(slot: string, mark: string, at: number): number {
    let known = this.#starts.get(slot);
    if (known?.mark !== mark) {
      const age = Date.now() - at;
      // A moment in the future means that the clock was set back, by who knows how much.
      known = { mark, start: age > -1000 ? this.#clock.now() - age : -Infinity };
      this.#starts.set(slot, known);
    }
    return this.#clock.now() - known.start;
  }
}
