import { Injectable, inject } from '@angular/core';
import { EtagClient, ɵoutsideAngular as outsideAngular } from 'ngx-etag-fetcher';
import { Subject } from 'rxjs';
import { CONFIG } from '../model/check-config';
import { toSsoError } from '../model/sso-error';
import { indexedDbTokenStore } from './indexed-db-token-store';
import { createLocks } from './locks';
import { type StoredLogins, formatLogins, parseLogins } from './stored-logins';

/** What tabs tell each other: only that the store has changed, never a token. */
interface Notice {
  loggedOut?: string;
}

/** The token store, with atomic updates, and with word of what other tabs do to it. */
@Injectable({ providedIn: 'root' })
export class Vault {
  readonly #engine = inject(EtagClient).ɵengine;
  readonly #key = inject(CONFIG).key;
  readonly #store = inject(CONFIG).store ?? indexedDbTokenStore();
  #channel?: BroadcastChannel;
  readonly withLock = createLocks(!this.#store.perTab);
  /** What the store held at each read and write, in order. */
  readonly seen$ = new Subject<StoredLogins>();
  /** An account that another tab has logged out, where tabs do not share the store. */
  readonly loggedOutElsewhere$ = new Subject<string>();

  /** Follows other tabs until the app ends. */
  listen(): void {
    const { scope, environment } = this.#engine;
    // If this read fails, so does the one before the next refresh, which reports it.
    const catchUp = (): void => void this.read().catch(() => undefined);
    // A page that was frozen may have missed a notice.
    scope.add(environment.onActivityChange(catchUp));
    if (typeof BroadcastChannel === 'undefined') return;
    outsideAngular(() => {
      this.#channel = new BroadcastChannel(this.#key);
      this.#channel.onmessage = ({ data }: MessageEvent<Notice | null>) => {
        if (!this.#store.perTab) catchUp();
        else if (data?.loggedOut) this.loggedOutElsewhere$.next(data.loggedOut);
      };
    });
    scope.add(() => {
      this.#channel!.close();
      this.#channel = undefined;
    });
  }

  read(): Promise<StoredLogins> {
    return this.update((logins) => logins);
  }

  /** Reads, changes and writes as one step. Returning the argument writes nothing. */
  async update(
    change: (logins: StoredLogins) => StoredLogins,
    notice: Notice = {},
  ): Promise<StoredLogins> {
    const secrets: unknown[] = [];
    try {
      return await this.withLock(this.#key, async () => {
        const before = parseLogins(await this.#store.read(this.#key));
        const after = change(before);
        if (after !== before) {
          for (const login of after.accounts) secrets.push(login.refreshToken, login.access?.token);
          await this.#store.write(this.#key, formatLogins(after));
          this.#channel?.postMessage(notice);
        }
        this.seen$.next(after);
        return after;
      });
    } catch (cause) {
      throw toSsoError(cause, 'storage', 'The token store failed', secrets);
    }
  }
}
