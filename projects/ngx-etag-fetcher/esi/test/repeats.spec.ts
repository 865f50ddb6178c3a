import { esiInterceptor, provideEsi } from 'ngx-etag-fetcher/esi';
import { ssoInterceptor } from 'ngx-etag-fetcher/sso';
import { virtualSso } from '../../sso/test/virtual-sso';
import { record } from '../../test/support/record';
import { API } from '../../test/support/virtual-world';

it('a request that is repeated with a new token takes a turn of its own, within the error limit', async () => {
  let errors = 0;
  const { http, get, clock, until } = await virtualSso({
    interceptors: [esiInterceptor, ssoInterceptor],
    providers: [provideEsi({ userAgent: 'T', baseUrl: API })],
    server: ({ url, headers }) => {
      const status = url.endsWith('/0')
        ? 200
        : headers['authorization']!.endsWith('-0')
          ? 401
          : 403;
      if (status > 200) errors++;
      return {
        status,
        body: '{}',
        headers: {
          'x-esi-error-limit-remain': `${Math.max(0, 100 - errors)}`,
          'x-esi-error-limit-reset': '60',
        },
      };
    },
  });
  await get(`${API}/universe/structures/0`);
  for (let id = 1; id < 200; id++) record(http.get(`${API}/universe/structures/${id}`));
  await until(() => errors > 50);
  for (let step = 0; step < 20; step++) await clock.advance(1000);
  expect(errors).toBeLessThanOrEqual(100);
  errors = 0;
  await clock.advance(45_000);
  await until(() => errors > 50);
  for (let step = 0; step < 20; step++) await clock.advance(1000);
  expect(errors).toBeLessThanOrEqual(100);
});
