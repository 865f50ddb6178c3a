import { HttpContext } from '@angular/common/http';
import { AuthProvider, ɵREQUEST_AUTH as REQUEST_AUTH } from 'ngx-etag-fetcher';

/**
 * Makes a plain `HttpClient` request speak for another account than the active one, or with `null`
 * for nobody.
 *
 * ```ts
 * http.get(url, { context: ssoAccount(sso.authFor(id)) })
 * ```
 */
export function ssoAccount(auth: AuthProvider | null, context = new HttpContext()): HttpContext {
  if (auth !== null && !(auth instanceof AuthProvider)) {
    throw new TypeError('ssoAccount takes sso.authFor(id), or null');
  }
  return context.set(REQUEST_AUTH, auth ?? NOBODY);
}

const NOBODY = /* @__PURE__ */ new AuthProvider();
