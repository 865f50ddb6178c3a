/** A 64-bit fingerprint, for keys and checksums. Not cryptographic. Stored entries depend on it. */
export function digest(text: string): string {
  let low = text.length;
  let high = 1;
  const pair = (at: number): number =>
    at + 1 < text.length
      ? text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16)
      : text.charCodeAt(at) | 0;
  // Whole bodies pass through here, so a step takes four characters. The last only mixes.
  for (let at = 0; at < text.length + 4; at += 4) {
    low = Math.imul(low ^ pair(at), 0x9e3779b1);
    high = Math.imul(high ^ pair(at + 2), 0x85ebca6b);
    high = ((high ^ (high >>> 13)) + (low ^= low >>> 15)) | 0;
    low = (low + high) | 0;
  }
  return `${(low >>> 0).toString(36)}.${(high >>> 0).toString(36)}`;
}
