import { type HttpResourceRef, httpResource } from '@angular/common/http';
import { ApplicationRef, type Injector } from '@angular/core';
import { type Order, type OrderBook, indexed } from './order-book';

/** One resource for each page, which the browser revalidates. */
export function httpResourceBook(injector: Injector, url: string): OrderBook {
  const pages: HttpResourceRef<Order[] | undefined>[] = [];
  const loadUpTo = (count: number): Promise<void> => {
    while (pages.length < count) {
      const request = { url: `${url}?page=${pages.length + 1}`, cache: 'no-cache' };
      pages.push(httpResource<Order[]>(() => request, { injector }));
    }
    return injector.get(ApplicationRef).whenStable();
  };
  return indexed(async () => {
    for (const page of pages) page.reload();
    await loadUpTo(1);
    await loadUpTo(Number(pages[0]!.headers()!.get('x-pages')));
    return pages.map((page) => ({ body: page.value()! }));
  });
}
