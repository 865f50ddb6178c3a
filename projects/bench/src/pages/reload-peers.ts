import {
  QueryClient,
  QueryObserver,
  provideTanStackQuery,
} from '@tanstack/angular-query-experimental';
import { createAsyncStoragePersister } from '@tanstack/query-async-storage-persister';
import {
  type AsyncStorage,
  type PersistedQuery,
  experimental_createQueryPersister,
  persistQueryClient,
} from '@tanstack/query-persist-client-core';
import { openDB } from 'idb';
import { NO_STORE, TANSTACK_PER_QUERY } from '../names';
import { createApp } from './create-app';
import { exposeReload, fetchOrders } from './reload/reload-api';

function indexedDbStorage<Value>(): AsyncStorage<Value> {
  const opened = openDB('tanstack', 1, { upgrade: (db) => db.createObjectStore('entries') });
  return {
    getItem: async (key) => (await opened).get('entries', key),
    setItem: async (key, value) => (await opened).put('entries', value, key),
    removeItem: async (key) => (await opened).delete('entries', key),
  };
}

/** Stores objects, which IndexedDB clones. */
function persistEachQuery(client: QueryClient): void {
  const { persisterFn } = experimental_createQueryPersister<PersistedQuery>({
    storage: indexedDbStorage(),
    serialize: (query) => query,
    deserialize: (query) => query,
  });
  // The persisters bring a copy of query-core, whose classes TypeScript tells from the adapter's.
  client.setDefaultOptions({ queries: { persister: persisterFn as never } });
}

/** Stores JSON text. */
function persistWholeClient(queryClient: QueryClient, key: string): Promise<void> {
  const persister = createAsyncStoragePersister({
    storage: indexedDbStorage(),
    key,
    throttleTime: 0,
  });
  return persistQueryClient({ queryClient: queryClient as never, persister })[1];
}

exposeReload(async (contestant, url) => {
  const client = new QueryClient();
  await createApp([provideTanStackQuery(client)]);
  if (contestant === NO_STORE) return fetchOrders(url);
  if (contestant === TANSTACK_PER_QUERY) persistEachQuery(client);
  else await persistWholeClient(client, url);

  // The whole list is one query, so that it is one read of the store.
  const observer = new QueryObserver(client, {
    queryKey: [url],
    queryFn: () => fetchOrders(url),
    staleTime: Infinity,
    structuralSharing: false,
  });
  return (
    observer.getCurrentResult().data ??
    new Promise((resolve) => observer.subscribe(({ data }) => data && resolve(data)))
  );
});
