import { QueryClient, QueryObserver } from '@tanstack/angular-query-experimental';
import type { Get } from '../conditional-get';
import { type OrderBook, type OrderPage, indexed, readPages } from './order-book';

/** One observed query for each page, so that pages load in parallel and are shared one by one. */
export function tanStackBook(url: string, get: Get, structuralSharing: boolean): OrderBook {
  const client = new QueryClient();
  const observers: QueryObserver<OrderPage>[] = [];
  const observe = (pageUrl: string): QueryObserver<OrderPage> => {
    const queryKey = [pageUrl];
    const observer = new QueryObserver<OrderPage>(client, {
      queryKey,
      queryFn: () => get(pageUrl, client.getQueryData<OrderPage>(queryKey)),
      staleTime: Infinity,
      gcTime: Infinity,
      notifyOnChangeProps: ['data'],
      structuralSharing,
    });
    observer.subscribe(() => undefined);
    return observer;
  };
  return indexed(() =>
    readPages(url, async (pageUrl, at) => {
      const observer = (observers[at] ??= observe(pageUrl));
      return (await observer.refetch({ cancelRefetch: false, throwOnError: true })).data!;
    }),
  );
}
