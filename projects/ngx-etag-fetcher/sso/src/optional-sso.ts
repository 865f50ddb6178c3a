import { InjectionToken } from '@angular/core';
import type { SsoService } from './sso-service';

/** The service, if the app has `provideSso`. Injecting this keeps the OAuth code out of other apps. */
export const OPTIONAL_SSO = /* @__PURE__ */ new InjectionToken<SsoService>('provideSso');
