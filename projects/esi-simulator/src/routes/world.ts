import { noise, pick } from '../core/random';

export const FIRST_TYPE_ID = 34;
export const TYPE_COUNT = 500;
export const FIRST_SYSTEM_ID = 30_000_001;
export const FIRST_STATION_ID = 60_000_001;
export const FIRST_CHARACTER_ID = 90_000_001;

const EPOCH = Date.UTC(2026, 0, 1);
const SYLLABLES = ['ka', 'lor', 'mi', 'ven', 'tha', 'ru', 'sel', 'od', 'ny', 'bra', 'ze', 'qui'];

/** A date in the data. It never follows the clock, so equal seeds give equal bodies. */
export function timestamp(minutes: number): string {
  return new Date(EPOCH + minutes * 60_000).toISOString().replace('.000', '');
}

export function money(amount: number): number {
  return Math.round(amount * 100) / 100;
}

/** From 5 to 5 million, evenly spread over the orders of magnitude. */
export function basePrice(seed: number, typeId: number): number {
  return 5 * 10 ** (6 * noise(seed, typeId));
}

export function inventedName(...keys: number[]): string {
  const word = [1, 2, 3].map((position) => pick(SYLLABLES, ...keys, position)).join('');
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function range(first: number, count: number): number[] {
  return Array.from({ length: Math.max(0, count) }, (_, offset) => first + offset);
}
