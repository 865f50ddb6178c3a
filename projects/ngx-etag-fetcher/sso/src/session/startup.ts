import { ApplicationRef, Injectable, Injector, inject, signal } from '@angular/core';
import { EtagClient, ɵbackoff as backoff } from 'ngx-etag-fetcher';
import type { SsoError } from '../model/sso-error';
import { Vault } from '../store/vault';
import { Accounts } from './accounts';
import { LoginFlow } from './login-flow';

/** After this the app starts anyway. Requests and guards go on waiting for the accounts. */
const LONGEST_DELAY = 3000;
const READ_RETRIES = 5;
/** With zone.js, one interval keeps an app from ever being stable. */
const LONGEST_RETURN = 30_000;

/** What happens as the app starts: the callback, if this page is one, and the first read. */
@Injectable({ providedIn: 'root' })
export class Startup {
  readonly #engine = inject(EtagClient).ɵengine;
  readonly #injector = inject(Injector);
  readonly #accounts = inject(Accounts);
  readonly #vault = inject(Vault);
  readonly #flow = inject(LoginFlow);
  readonly error = signal<SsoError | null>(null);
  /** The first navigation after a callback is under way. To log in again now could be a loop. */
  isReturning = false;

  run(): Promise<void> | void {
    if (this.#engine.isServer) return this.#accounts.open();
    const arrival = this.#flow.arrive();
    this.#vault.listen();
    if (arrival) void this.#markReturn();
    return new Promise((resolve) => {
      const cancel = this.#engine.scheduler.after(LONGEST_DELAY, resolve);
      void this.#load(arrival).then(cancel).then(resolve);
    });
  }

  async #markReturn(): Promise<void> {
    const { scope, scheduler } = this.#engine;
    this.isReturning = true;
    const stable = this.#injector.get(ApplicationRef).whenStable();
    await this.#accounts.ready;
    const end = (): void => void (this.isReturning = false);
    scope.add(scheduler.after(LONGEST_RETURN, end));
    await stable.then(end);
  }

  async #load(arrival: Promise<string> | undefined): Promise<void> {
    const [newcomer] = await Promise.all([
      arrival?.catch((error: SsoError) => void this.error.set(error)),
      this.#read(0),
    ]);
    this.#accounts.open(newcomer);
  }

  async #read(failures: number): Promise<void> {
    const { scope, scheduler, environment } = this.#engine;
    try {
      await this.#vault.read();
      if (failures) this.error.update((error) => (error?.kind === 'storage' ? null : error));
    } catch (error) {
      this.error.update((earlier) => earlier ?? (error as SsoError));
      if (failures === READ_RETRIES) return;
      const delay = backoff(failures, environment.random());
      scope.add(scheduler.after(delay, () => void this.#read(failures + 1)));
    }
  }
}
