/** Checks a value that came from a store or a tab, and so may be anything. */
export type Check = (value: unknown) => boolean;

export const isString: Check = (value) => typeof value === 'string';
export const isNumber: Check = (value) => Number.isFinite(value);
export const isBoolean: Check = (value) => typeof value === 'boolean';

export function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

export function nullable(check: Check): Check {
  return (value) => value === null || check(value);
}

export function listOf(check: Check): Check {
  // Unlike `every`, `findIndex` does not skip the holes of a sparse array.
  return (value) => Array.isArray(value) && value.findIndex((item) => !check(item)) < 0;
}

/** Also for tuples. Fields that are not named are let through. */
export function shape(fields: Record<string, Check> | Check[]): Check {
  const checks = Object.entries(fields);
  return (value) =>
    typeof value === 'object' &&
    value !== null &&
    Array.isArray(value) === Array.isArray(fields) &&
    checks.every(([name, check]) => check((value as Record<string, unknown>)[name]));
}
