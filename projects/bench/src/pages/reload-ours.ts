import { EtagClient, provideEtagFetcher, xPages } from 'ngx-etag-fetcher';
import { indexedDbStore, withPersistence } from 'ngx-etag-fetcher/storage';
import { createApp } from './create-app';
import type { Order } from './paged/order-book';
import { exposeReload } from './reload/reload-api';

exposeReload(async (_, url) => {
  const app = await createApp([provideEtagFetcher(withPersistence(indexedDbStore()))]);
  const orders = app.get(EtagClient).watch<Order[]>(url, { pages: xPages() });
  return new Promise((resolve) => orders.data$.subscribe(resolve));
});
