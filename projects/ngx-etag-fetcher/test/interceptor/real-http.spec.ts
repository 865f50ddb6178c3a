import { HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { AuthProvider, etagInterceptor } from 'ngx-etag-fetcher';
import { firstValueFrom } from 'rxjs';
import { BACKENDS, realApp, realSimulator } from '../support/real-app';
import { UserAuth } from '../support/test-auth';

for (const backend of BACKENDS) {
  describe(`etagInterceptor over real HTTP on ${backend}`, () => {
    it('delivers a real 304 as the stored 200, for each response type', async () => {
      const sim = await realSimulator();
      await sim.defineRoute({ path: '/*', body: [1], headers: { 'cache-control': 'no-cache' } });
      const { http } = await realApp(backend, {
        interceptors: [etagInterceptor({ urls: [sim.url] })],
      });
      const textOf = {
        json: JSON.stringify,
        text: String,
        blob: (body: Blob) => body.text(),
        arraybuffer: (body: ArrayBuffer) => new TextDecoder().decode(body),
      };
      for (const [responseType, toText] of Object.entries(textOf)) {
        const url = `${sim.url}/${responseType}`;
        for (let round = 0; round < 2; round++) {
          const init = { responseType: responseType as 'json', observe: 'response' as const };
          const response = await firstValueFrom(http.get(url, init));
          const text = await toText(response.body as never);
          expect([response.status, response.statusText, response.url, text]).toEqual([
            200,
            'OK',
            url,
            '[1]',
          ]);
        }
        expect((await sim.requests(`/${responseType}`)).map(({ status }) => status)).toEqual([
          200, 304,
        ]);
      }
    });

    it("keeps the browser's cache from answering the next user", async () => {
      const sim = await realSimulator();
      const bodyByAuthorization = { 'Bearer token-ann': 'ann', 'Bearer token-bob': 'bob' };
      await sim.defineRoute({ path: '/me', bodyByAuthorization });
      const auth = new UserAuth('ann');
      const bearer: HttpInterceptorFn = (request, next) =>
        next(request.clone({ setHeaders: { Authorization: `Bearer ${auth.token}` } }));
      const cache = etagInterceptor({ urls: [sim.url] });
      const apps = [
        await realApp(backend, { interceptors: [bearer, cache] }),
        await realApp(backend, {
          interceptors: [cache, bearer],
          providers: [{ provide: AuthProvider, useValue: auth }],
        }),
      ];
      for (const { http } of apps) {
        for (const user of ['ann', 'ann', 'bob']) {
          auth.signIn(user);
          expect(await firstValueFrom(http.get(`${sim.url}/me`))).toBe(user);
        }
      }
      expect((await sim.requests('/me')).length).toBe(4);
    });

    it('reports a body that is not JSON as HttpClient does', async () => {
      const sim = await realSimulator();
      await sim.addFault({ path: '/status', body: 'not-json' });
      const { http } = await realApp(backend, {
        interceptors: [etagInterceptor({ urls: [sim.url] })],
      });
      const error = await firstValueFrom(http.get(`${sim.url}/status`)).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(HttpErrorResponse);
      expect(error.message).toContain('Http failure during parsing');
    });
  });
}
