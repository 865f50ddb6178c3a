import {
  type HttpInterceptorFn,
  provideHttpClient,
  withFetch,
  withInterceptors,
} from '@angular/common/http';
import type { ApplicationConfig, EnvironmentInjector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';

/** An app with no views, on the fetch backend. It is zoneless unless the providers say otherwise. */
export async function createApp(
  providers: ApplicationConfig['providers'] = [],
  interceptors: HttpInterceptorFn[] = [],
): Promise<EnvironmentInjector> {
  const http = provideHttpClient(withFetch(), withInterceptors(interceptors));
  return (await createApplication({ providers: [http, ...providers] })).injector;
}
