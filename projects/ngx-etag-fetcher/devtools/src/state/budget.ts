/** A rate limit. `EsiBudget` has this shape. */
export interface Budget {
  readonly name: string;
  readonly limit: number;
  readonly remaining: number;
  /** How many requests it is holding back. */
  readonly waiting?: number;
  /** The end of a pause that the server ordered, in epoch milliseconds. */
  readonly pausedUntil?: number | undefined;
}
