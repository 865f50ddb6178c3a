import { InjectionToken } from '@angular/core';
import type { SsoService } from 'ngx-etag-fetcher/sso';

/** Filled by `provideEveSso`. It is declared here, so that other apps bundle nothing of `/sso`. */
export const EVE_SSO = /* @__PURE__ */ new InjectionToken<SsoService>('provideEveSso');
