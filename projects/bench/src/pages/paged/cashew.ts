import { HttpClient } from '@angular/common/http';
import {
  CacheBucket,
  HttpCacheManager,
  provideHttpCache,
  withCache,
  withHttpCacheInterceptor,
} from '@ngneat/cashew';
import { firstValueFrom } from 'rxjs';
import { toAnswer } from '../conditional-get';
import { createApp } from '../create-app';
import { type Order, type OrderBook, indexed, readPages } from './order-book';

/** cashew knows no validators: a refresh empties its bucket, and the browser revalidates. */
export async function cashewBook(url: string): Promise<OrderBook> {
  const app = await createApp([provideHttpCache()], [withHttpCacheInterceptor()]);
  const http = app.get(HttpClient);
  const bucket = new CacheBucket();
  return indexed(() => {
    app.get(HttpCacheManager).delete(bucket);
    return readPages(url, async (pageUrl) => {
      const context = withCache({ bucket });
      const { body, headers } = await firstValueFrom(
        http.get<Order[]>(pageUrl, { context, cache: 'no-cache', observe: 'response' }),
      );
      return toAnswer(body!, headers);
    });
  });
}
