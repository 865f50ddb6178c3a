/** A 64-bit fingerprint that keeps header values out of cache keys. Not cryptographic. */
export function digest(text: string): string {
  let low = 1;
  let high = 2;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high + low, 0x85ebca6b);
    high ^= high >>> 13;
    low += high;
  }
  return `${(low >>> 0).toString(36)}.${(high >>> 0).toString(36)}`;
}
