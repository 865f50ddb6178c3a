import { Injectable, inject } from '@angular/core';
import { AuthProvider } from 'ngx-etag-fetcher';
import type { Observable } from 'rxjs';
import { Accounts } from './accounts';
import { follow } from './follow';

/**
 * Tells fetchers which account is active. `provideSso` makes it the app's `AuthProvider`. It gives
 * no headers: only the interceptor attaches tokens.
 */
@Injectable({ providedIn: 'root' })
export class SsoAuthProvider extends AuthProvider {
  readonly #accounts = inject(Accounts);
  override readonly identity$: Observable<string | null> = follow(
    this.#accounts,
    this.#accounts.changedForFetchers$,
    () => this.#accounts.activeId ?? null,
  );
  override readonly signedOut$: Observable<string> = this.#accounts.signedOut$.asObservable();
}
