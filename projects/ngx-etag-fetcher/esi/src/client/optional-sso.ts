import { Injector, inject, untracked } from '@angular/core';
import { type SsoService, ɵSSO } from 'ngx-etag-fetcher/sso';

/** The app's sign-on, if it has one. Made on first use, since its set-up may call ESI. */
export function injectOptionalSso(): () => SsoService | null {
  const injector = inject(Injector);
  return () => untracked(() => injector.get(ɵSSO, null));
}
