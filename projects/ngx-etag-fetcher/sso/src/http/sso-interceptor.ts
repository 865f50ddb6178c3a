import type {
  HttpEvent,
  HttpHandler,
  HttpInterceptor,
  HttpInterceptorFn,
  HttpRequest,
} from '@angular/common/http';
import { Injectable, inject } from '@angular/core';
import type { Observable } from 'rxjs';
import { Authorizer } from './authorizer';

/**
 * Attaches tokens to requests for `apiOrigins`, and refreshes them. Put it last, so that it sees
 * the final URL and no other interceptor sees the token.
 *
 * ```ts
 * provideHttpClient(withFetch(), withInterceptors([ssoInterceptor]))
 * ```
 */
export const ssoInterceptor: HttpInterceptorFn = (request, next) =>
  inject(Authorizer).handle(request, next);

/**
 * `ssoInterceptor` as a class, for `withInterceptorsFromDi()`.
 *
 * ```ts
 * { provide: HTTP_INTERCEPTORS, useClass: SsoInterceptor, multi: true }
 * ```
 */
@Injectable()
export class SsoInterceptor implements HttpInterceptor {
  readonly #authorizer = inject(Authorizer);

  intercept(request: HttpRequest<unknown>, next: HttpHandler): Observable<HttpEvent<unknown>> {
    return this.#authorizer.handle(request, (authorized) => next.handle(authorized));
  }
}
