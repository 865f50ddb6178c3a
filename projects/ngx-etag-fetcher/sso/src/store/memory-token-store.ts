import type { TokenStore } from '../model/token-store';

/**
 * Keeps tokens off the disk. A login lasts until the page is left, and is this tab's alone.
 *
 * ```ts
 * provideSso({ ...config, store: memoryTokenStore() })
 * ```
 */
export function memoryTokenStore(): TokenStore {
  const texts = new Map<string, string>();
  return {
    perTab: true,
    read: async (key) => texts.get(key),
    write: async (key, text) => void texts.set(key, text),
  };
}
