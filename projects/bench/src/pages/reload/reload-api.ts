import { getWithFetch } from '../conditional-get';
import { type Order, checksumOf, readPages } from '../paged/order-book';
import { expose } from '../expose';

export interface ReloadApi {
  /** Starts the app. Resolves when it has its first data, with the milliseconds that this took. */
  start(contestant: string, url: string): Promise<number>;
  checksum(): ReturnType<typeof checksumOf>;
}

export function exposeReload(
  firstData: (contestant: string, url: string) => Promise<Order[]>,
): void {
  let orders: Order[] = [];
  expose<ReloadApi>({
    async start(contestant, url) {
      const startedAt = performance.now();
      orders = await firstData(contestant, url);
      return performance.now() - startedAt;
    },
    checksum: () => checksumOf(orders),
  });
}

export async function fetchOrders(url: string): Promise<Order[]> {
  const pages = await readPages(url, (page) => getWithFetch(page));
  return ([] as Order[]).concat(...pages.map(({ body }) => body));
}
