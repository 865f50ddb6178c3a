/** Deeper values count as different, which also ends the comparison of cyclic ones. */
const MAX_DEPTH = 100;

/** Compares arrays, dates, maps and sets by content, and other objects by their own fields. */
export function deepEqual(a: unknown, b: unknown, depth = 0): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a !== a && b !== b;
  const prototype: unknown = Object.getPrototypeOf(a);
  if (prototype !== Object.getPrototypeOf(b) || depth++ > MAX_DEPTH) return false;
  if (Array.isArray(a)) {
    const other = b as unknown[];
    return a.length === other.length && a.every((item, at) => deepEqual(item, other[at], depth));
  }
  const isPlain = !prototype || prototype === Object.prototype;
  if (!isPlain) {
    if (a instanceof Date) return +a === +b;
    if (Symbol.iterator in a) return deepEqual([...(a as [])], [...(b as [])], depth);
  }
  let fields = 0;
  for (const key in a) {
    const value = (a as Record<string, unknown>)[key];
    const other = (b as Record<string, unknown>)[key];
    if (value === other ? value === undefined && !(key in b) : !deepEqual(value, other, depth)) {
      return false;
    }
    fields++;
  }
  // An instance without visible fields keeps its state where it cannot be compared.
  return (isPlain || fields > 0) && fields === Object.keys(b).length;
}
