import { HttpHeaders } from '@angular/common/http';
import { Injectable } from '@angular/core';
import type { Observable } from 'rxjs';

/**
 * Supplies auth headers and says who is signed in. The default sends none.
 *
 * ```ts
 * class TokenAuth extends AuthProvider {
 *   override readonly identity$ = session.userId$;
 *   override getAuthHeaders() {
 *     return new HttpHeaders({ Authorization: `Bearer ${session.token}` });
 *   }
 * }
 * providers: [{ provide: AuthProvider, useClass: TokenAuth }]
 * ```
 */
@Injectable({ providedIn: 'root' })
export class AuthProvider {
  /**
   * The signed-in user's id, or `null` for nobody. It must replay its current value, and emit as
   * soon as the credentials change hands. Requests wait for its first value.
   */
  declare readonly identity$?: Observable<string | null>;

  /**
   * For apps with several accounts: emits an identity when it signs out, which removes its cache
   * entries. Without it, every change of `identity$` counts as a sign-out.
   */
  declare readonly signedOut$?: Observable<string>;

  /** The headers for the next request. */
  getAuthHeaders(): HttpHeaders {
    return new HttpHeaders();
  }

  /** Override this instead of `getAuthHeaders` when the headers take time to get. */
  async resolveAuthHeaders?(): Promise<HttpHeaders> {
    return this.getAuthHeaders();
  }
}
