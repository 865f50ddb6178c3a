import {
  type HttpInterceptorFn,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import { type ApplicationConfig, Component, inject } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { RouterOutlet, provideRouter } from '@angular/router';
import {
  AuthProvider,
  EtagClient,
  etagInterceptor,
  provideEtagFetcher,
  withTransferState,
} from 'ngx-etag-fetcher';
import { API_URL } from './api-url';
import { CookieAuth } from './cookie-auth';
import { Dashboard } from './dashboard';

@Component({ selector: 'app-root', imports: [RouterOutlet], template: '<router-outlet />' })
export class App {}

/** Stands in for a proxy from `api/` to the simulator. */
const toApi: HttpInterceptorFn = (request, next) =>
  next(request.clone({ url: request.url.replace(/^api/, inject(API_URL)) }));

const invalidateNews = () => inject(EtagClient).invalidate(`${inject(API_URL)}/news`);

export const appConfig: ApplicationConfig = {
  providers: [
    provideRouter([
      { path: 'live', component: Dashboard },
      { path: 'prerendered', component: Dashboard },
      { path: 'invalidate', children: [], resolve: { done: invalidateNews } },
    ]),
    provideClientHydration(),
    provideHttpClient(withFetch(), withInterceptors([etagInterceptor(), toApi])),
    { provide: AuthProvider, useClass: CookieAuth },
    provideEtagFetcher(withTransferState()),
  ],
};
