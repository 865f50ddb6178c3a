import { Injector, inject, untracked } from '@angular/core';
import type { SsoService } from 'ngx-etag-fetcher/sso';
import { EVE_SSO } from './eve-sso-token';

/** The app's sign-on, if it has one. Made on first use, since its set-up may call ESI. */
export function injectOptionalSso(): () => SsoService | null {
  const injector = inject(Injector);
  return () => untracked(() => injector.get(EVE_SSO, null));
}
