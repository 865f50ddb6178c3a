import { createKeyv } from '@keyv/redis';
import type { EtagStore } from 'ngx-etag-fetcher/storage';

const DAY = 86_400_000;

export function redisStore(url: string): EtagStore {
  const keyv = createKeyv(url, { namespace: 'render', throwOnErrors: true });
  return {
    get: (key) => keyv.get<string>(key),
    set: (key, value) => keyv.set(key, value, DAY),
    delete: (key) => keyv.delete(key),
    async *keys() {
      for await (const [key] of keyv.iterator!(undefined)) yield key;
    },
  };
}
