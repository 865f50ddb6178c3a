/** A number in [0, 1) that depends only on the keys, so any row can be made without the others. */
export function noise(...keys: number[]): number {
  let state = 0x9e3779b9;
  for (const key of keys) {
    state = Math.imul(state ^ key, 0x85ebca6b);
    state = Math.imul(state ^ (state >>> 15), 0xc2b2ae35);
    state ^= state >>> 13;
  }
  return (state >>> 0) / 2 ** 32;
}

/** An integer from `min` to `max`, both included. */
export function between(min: number, max: number, ...keys: number[]): number {
  return min + Math.floor(noise(...keys) * (max - min + 1));
}

export function pick<T>(choices: readonly T[], ...keys: number[]): T {
  return choices[between(0, choices.length - 1, ...keys)] as T;
}

/** Sixteen hex digits for an ETag; not cryptographic. */
export function digest(text: string): string {
  let high = 0x811c9dc5;
  let low = text.length;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(low ^ code, 0x5bd1e995) ^ (low >>> 15);
  }
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}
