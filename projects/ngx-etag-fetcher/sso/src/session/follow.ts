import { Observable, distinctUntilChanged, map } from 'rxjs';
import type { Accounts } from './accounts';

/** Emits `read()` once the accounts are known, and then whenever it changes. */
export function follow<T>(
  accounts: Accounts,
  changes$: Observable<void>,
  read: () => T,
): Observable<T> {
  // Reading afresh keeps the order right when a subscriber itself causes a change.
  return new Observable<void>((subscriber) => {
    const subscription = changes$.subscribe(subscriber);
    if (accounts.isReady) subscriber.next();
    return subscription;
  }).pipe(map(read), distinctUntilChanged());
}
