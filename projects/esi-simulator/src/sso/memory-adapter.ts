import type { Adapter, AdapterFactory, AdapterPayload } from 'oidc-provider';

/** Storage for one provider. The built-in one is shared by all, and forgets spent tokens. */
export function memoryAdapter(): AdapterFactory {
  return (): Adapter => {
    const records = new Map<string, AdapterPayload>();
    return {
      upsert: async (id, payload) => void records.set(id, payload),
      find: async (id) => records.get(id),
      findByUid: async (uid) => [...records.values()].find((record) => record.uid === uid),
      findByUserCode: async () => undefined,
      destroy: async (id) => void records.delete(id),
      async consume(id) {
        const record = records.get(id);
        if (record) record.consumed = Math.floor(Date.now() / 1000);
      },
      async revokeByGrantId(grantId) {
        for (const [id, record] of records) if (record.grantId === grantId) records.delete(id);
      },
    };
  };
}
