import { HttpHeaders } from '@angular/common/http';
import { Injectable, REQUEST, inject } from '@angular/core';
import { AuthProvider } from 'ngx-etag-fetcher';
import { of } from 'rxjs';

/** Whoever the cookie `user` names is signed in. */
@Injectable()
export class CookieAuth extends AuthProvider {
  readonly #cookies =
    globalThis.document?.cookie ?? inject(REQUEST, { optional: true })?.headers.get('cookie');
  readonly user = /user=(\w+)/.exec(this.#cookies ?? '')?.[1] ?? null;
  override readonly identity$ = of(this.user);

  override getAuthHeaders() {
    return new HttpHeaders(this.user ? { Authorization: `Bearer token-${this.user}` } : {});
  }
}
