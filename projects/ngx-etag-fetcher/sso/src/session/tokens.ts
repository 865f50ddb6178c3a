import { Injectable, inject } from '@angular/core';
import { EtagClient, ɵoutsideAngular as outsideAngular } from 'ngx-etag-fetcher';
import { CONFIG } from '../model/check-config';
import { SsoError, needsLogin } from '../model/sso-error';
import type { StoredLogin } from '../store/stored-logins';
import { Vault } from '../store/vault';
import { Accounts } from './accounts';
import { Rotation } from './rotation';
import { Stopwatch } from './stopwatch';

/** A token is renewed this long before its end, while requests go on using it. */
const RENEW_MARGIN = 60_000;
/** With less time left, it might expire on the way. */
const USE_MARGIN = 10_000;
/** How long it is believed that a new token is not what an API wants. */
const FUTILE_FOR = 30_000;
/** How long a login waits for running refreshes, and how long its page may then take to go. */
const FINISH_TIME = 10_000;
const LEAVE_TIME = 5000;

/** Hands out access tokens, and decides when one needs a refresh. */
@Injectable({ providedIn: 'root' })
export class Tokens {
  readonly #key = inject(CONFIG).key;
  readonly #engine = inject(EtagClient).ɵengine;
  readonly #accounts = inject(Accounts);
  readonly #vault = inject(Vault);
  readonly #rotation = inject(Rotation);
  readonly #stopwatch = new Stopwatch(this.#engine);
  readonly #refreshes = new Map<string, Promise<void>>();
  /** By account: the last token that an API has called expired. */
  readonly #rejected = new Map<string, string>();
  readonly #futile = new Map<string, { token: string; until: number }>();
  #mayRefresh = Promise.resolve();

  constructor() {
    // The sooner a moment is timed, the less chance that the clock has been set since.
    this.#vault.seen$.subscribe(({ accounts }) => {
      for (const login of accounts) {
        this.#endsWithin(login, 0);
        this.#backoffLeft(login);
      }
    });
  }

  async get(id: string | undefined): Promise<string> {
    const login = this.#loginOf(id);
    if (this.#isUsable(login)) {
      const isDue = login.refreshToken && this.#endsWithin(login, RENEW_MARGIN);
      // A failure is stored, and reported once the token can no longer be used.
      if (isDue && !this.#backoffLeft(login)) this.#refresh(login).catch(() => undefined);
      return login.access!.token;
    }
    await this.#refresh(login);
    // The refresh that was joined may have been for the token before this one.
    const next = this.#loginOf(id);
    if (next.access!.token === this.#rejected.get(next.id)) await this.#refresh(next);
    return this.#loginOf(id).access!.token;
  }

  /** An API has called `token` expired. Returns whether another is worth a try. */
  reject(id: string, token: string): boolean {
    const futile = this.#futile.get(id);
    if (futile?.token === token && this.#engine.now() < futile.until) return false;
    if (this.#accounts.loginOf(id)?.access?.token === token) this.#rejected.set(id, token);
    return true;
  }

  /** An API has called even the new `token` expired, so more refreshes would only be a storm. */
  giveUp(id: string, token: string): void {
    this.#futile.set(id, { token, until: this.#engine.now() + FUTILE_FOR });
  }

  /** An answer that is lost with the page costs a login, so refreshes end, and for a while none starts. */
  async prepareToLeave(): Promise<void> {
    const { scope, scheduler } = this.#engine;
    const wait = (delay: number): Promise<void> =>
      new Promise((resolve) => scope.add(scheduler.after(delay, resolve)));
    const ended = Promise.race([Promise.allSettled(this.#refreshes.values()), wait(FINISH_TIME)]);
    this.#mayRefresh = ended.then(() => wait(LEAVE_TIME));
    await ended;
  }

  /** One at a time for each account, in this tab and across tabs. No caller can cancel it. */
  #refresh({ id, access }: StoredLogin): Promise<void> {
    const running = this.#refreshes.get(id);
    if (running) return running;
    const refresh = new Promise<void>((resolve, reject) => {
      const work = (): Promise<void> => this.#refreshInLock(id, access!.token, reject);
      outsideAngular(() =>
        this.#mayRefresh
          .then(() => this.#vault.withLock(`${this.#key} refresh ${id}`, work))
          .finally(() => this.#refreshes.delete(id))
          .then(resolve, reject),
      );
    });
    this.#refreshes.set(id, refresh);
    return refresh;
  }

  async #refreshInLock(id: string, old: string, onStall: (error: unknown) => void): Promise<void> {
    await this.#vault.read();
    const login = this.#loginOf(id);
    if (login.access!.token !== old && this.#isUsable(login)) return;
    const retryAfter = this.#backoffLeft(login);
    if (retryAfter) throw new SsoError('unavailable', login.backoff!.reason, { retryAfter });
    await this.#rotation.run(login, onStall);
    // Some servers hand out the same token for as long as it is valid.
    if (this.#rejected.get(id) === login.access!.token) this.#rejected.delete(id);
  }

  #loginOf(id: string | undefined): StoredLogin {
    const login = this.#accounts.loginOf(id);
    if (!login?.access) throw needsLogin(id);
    return login;
  }

  #isUsable(login: StoredLogin): boolean {
    const isRejected = login.access!.token === this.#rejected.get(login.id);
    return !isRejected && !this.#endsWithin(login, USE_MARGIN);
  }

  /** The margins shrink for tokens that live less than four minutes. */
  #endsWithin({ id, access }: StoredLogin, margin: number): boolean {
    if (!access?.lifetime) return false;
    const { token, at, lifetime } = access;
    const left = lifetime - this.#stopwatch.age(`access ${id}`, `${at} ${token}`, at);
    return left <= margin * Math.min(1, lifetime / (4 * RENEW_MARGIN));
  }

  #backoffLeft({ id, backoff }: StoredLogin): number {
    if (!backoff) return 0;
    const { at, wait, failures } = backoff;
    return Math.max(0, wait - this.#stopwatch.age(`backoff ${id}`, `${at} ${failures}`, at));
  }
}
