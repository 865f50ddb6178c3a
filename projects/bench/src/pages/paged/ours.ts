import type { Injector } from '@angular/core';
import { EtagClient, indexById, xPages } from 'ngx-etag-fetcher';
import type { Order, OrderBook } from './order-book';

export function ourBook(app: Injector, url: string): OrderBook {
  // Without `sharedStamp`, so that every page is revalidated.
  const fetcher = app.get(EtagClient).watch<Order[]>(url, { pages: xPages() });
  const index = indexById(fetcher, 'order_id');
  let items: readonly Order[] | undefined;
  return {
    orders: () => items!.map(({ order_id }) => index.load(order_id)!),
    update() {
      if (items) return fetcher.refresh();
      index.items$.subscribe((latest) => (items = latest));
      return fetcher.fetch();
    },
  };
}
