import { Injectable, NgZone, inject, signal } from '@angular/core';
import { Subject } from 'rxjs';
import type { SsoAccount, SsoEvent } from '../model/account';
import { CONFIG } from '../model/check-config';
import type { StoredLogin, StoredLogins } from '../store/stored-logins';
import { recall, remember } from '../store/tab-memory';
import { Vault } from '../store/vault';

/** This tab's picture of who is logged in, and who is active. */
@Injectable({ providedIn: 'root' })
export class Accounts {
  readonly #zone = inject(NgZone);
  readonly #activeKey = `${inject(CONFIG).key} active`;
  #stored: StoredLogins = { accounts: [] };
  #logins: readonly StoredLogin[] = [];
  #list: readonly SsoAccount[] = [];
  /** Logins that have ended here, whatever the store still says. */
  readonly #ended = new Set<string>();
  #open!: () => void;

  activeId?: string;
  isReady = false;
  /** The store has been read, and a callback in the address has been dealt with. */
  readonly ready = new Promise<void>((resolve) => (this.#open = resolve));
  readonly list = signal<readonly SsoAccount[]>([]);
  readonly active = signal<SsoAccount | null>(null);
  /** Fetchers hear of a change first, so that the app finds no old value in them when it hears. */
  readonly changedForFetchers$ = new Subject<void>();
  readonly signedOut$ = new Subject<string>();
  readonly changed$ = new Subject<void>();
  readonly events$ = new Subject<SsoEvent>();

  constructor() {
    inject(Vault).seen$.subscribe((stored) => {
      const before = this.#stored.accounts;
      this.#stored = stored;
      if (this.isReady) return this.#publish(this.activeId);
      // The login that this page completes may replace an account, whose entries are in a store.
      for (const { id } of before) {
        if (!stored.accounts.some((login) => login.id === id)) this.signedOut$.next(id);
      }
    });
  }

  loginOf(id: string | undefined): StoredLogin | undefined {
    return this.#logins.find((login) => login.id === id);
  }

  /** Shows the accounts for the first time. `newcomer` has just logged in. */
  open(newcomer?: string): void {
    const wanted = newcomer ?? (this.#stored.accounts.length ? recall(this.#activeKey) : undefined);
    this.#publish(wanted, newcomer);
    this.#open();
  }

  activate(id: string): void {
    this.#publish(id);
  }

  end({ loginId }: StoredLogin): void {
    this.#ended.add(loginId);
    this.#publish(this.activeId);
  }

  #publish(wanted: string | undefined, newcomer?: string): void {
    const wasReady = this.isReady;
    const [oldLogins, oldList, oldActive] = [this.#logins, this.#list, this.activeId];
    const logins = this.#stored.accounts.filter(({ loginId }) => !this.#ended.has(loginId));
    const list = logins.map((login) => toAccount(login, oldList));
    const isSame = list.length === oldList.length && list.every((each, i) => each === oldList[i]);
    const find = (id?: string): SsoAccount | undefined => list.find((each) => each.id === id);
    const active = find(wanted) ?? find(this.#stored.active) ?? list[0];
    const events: SsoEvent[] = [
      ...oldList.filter(({ id }) => !find(id)).map((account) => ({ type: LOGOUT, account })),
      ...logins.flatMap((login, index) => {
        const old = oldLogins.find(({ id }) => id === login.id);
        const type = wasReady || login.id === newcomer ? changeOf(old, login) : undefined;
        return type ? [{ type, account: list[index]! }] : [];
      }),
    ];
    this.isReady = true;
    this.#logins = logins;
    if (!isSame) this.#list = list;
    this.activeId = active?.id;
    if (this.activeId !== oldActive) remember(this.#activeKey, this.activeId);
    else if (wasReady && isSame && !events.length) return;

    this.#zone.run(() => {
      this.list.set(this.#list);
      this.active.set(active ?? null);
      this.changedForFetchers$.next();
      for (const { type, account } of events) if (type === LOGOUT) this.signedOut$.next(account.id);
      this.changed$.next();
      for (const event of events) this.events$.next(event);
    });
  }
}

const LOGOUT = 'logout' as const;

function toAccount(login: StoredLogin, known: readonly SsoAccount[]): SsoAccount {
  const account = {
    id: login.id,
    name: login.name,
    scopes: login.scopes,
    needsLogin: !login.access,
  };
  return known.find((old) => JSON.stringify(old) === JSON.stringify(account)) ?? account;
}

function changeOf(old: StoredLogin | undefined, login: StoredLogin): SsoEvent['type'] | undefined {
  if (!login.access) return old?.access && 'needs-login';
  if (old?.loginId !== login.loginId) return 'login';
  return old.refreshToken === login.refreshToken ? undefined : 'rotation';
}
