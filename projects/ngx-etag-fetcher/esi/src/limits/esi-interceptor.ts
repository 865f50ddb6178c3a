import type { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { EsiGate } from './esi-gate';

/**
 * Keeps every call to ESI within its limits, and gives plain `HttpClient` calls ESI's headers. It
 * goes before any interceptor that attaches a token, which could expire during a wait.
 *
 * ```ts
 * provideHttpClient(withFetch(), withInterceptors([esiInterceptor, ssoInterceptor]))
 * ```
 */
export const esiInterceptor: HttpInterceptorFn = (request, next) =>
  inject(EsiGate).intercept(request, next);
