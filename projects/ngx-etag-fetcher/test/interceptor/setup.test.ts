import '@angular/compiler';
import { HttpRequest } from '@angular/common/http';
import { etagCache, etagInterceptor } from 'ngx-etag-fetcher';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';

// In a process of its own, since any other spec's interceptor would count as this one's.
test('etagCache() says once that the interceptor is missing', async (t) => {
  const log = t.mock.method(console, 'error', () => undefined);
  etagCache(false);
  await setImmediate();
  assert.equal(log.mock.callCount(), 0);
  etagCache();
  etagCache();
  await setImmediate();
  assert.equal(log.mock.callCount(), 1);
  assert.match(log.mock.calls[0].arguments[0], /withInterceptors\(\[etagInterceptor\(\)\]\)/);
});

test('bad set-up of the interceptor is refused with its cause', () => {
  assert.throws(() => etagInterceptor(new HttpRequest('GET', '/') as never), /must be called/);
  assert.throws(() => etagInterceptor({ lifetime: -1 }), /lifetime must be/);
  assert.throws(() => etagInterceptor({ urls: [/api/ as never] }), /A match is a URL/);
});
