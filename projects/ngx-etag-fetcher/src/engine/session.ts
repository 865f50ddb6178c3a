import type { HttpHeaders } from '@angular/common/http';
import { Subscription } from 'rxjs';
import { headerText } from '../headers/header-text';
import { AuthProvider } from '../model/auth-provider';
import { digest } from '../model/digest';

/** Who is asking, until asynchronous headers tell. Nothing is ever cached under it. */
export const UNRESOLVED = '?';
const USER = 'user:';

/** The `identity$` value within a `who`. */
export function identityOf(who: string): string | null {
  return who.startsWith(USER) ? who.slice(USER.length) : null;
}

export interface SessionMember {
  whoChanged(): void;
}

/** Follows one `AuthProvider`, and tells its members when somebody else is asking. */
export class Session {
  readonly auth: AuthProvider;
  /**
   * The identity's part of a cache key: `user:<id>`, `auth:<digest of the headers>`, or empty for
   * nobody. Undefined until `identity$` has emitted.
   */
  who?: string;
  /** How often the headers have changed since a load last ended. */
  churn = 0;
  #identity?: string | null;
  #subscription?: Subscription;
  readonly #members = new Set<SessionMember>();
  readonly #signOut: (identity: string) => void;

  constructor(auth: AuthProvider, signOut: (identity: string) => void) {
    this.auth = auth;
    this.#signOut = signOut;
  }

  /** Only `resolveAuthHeaders` can say who is asking. */
  get needsLookup(): boolean {
    const resolve = this.auth.resolveAuthHeaders;
    return (
      this.#identity === null && !!resolve && resolve !== AuthProvider.prototype.resolveAuthHeaders
    );
  }

  /** Brings `who` up to date, and keeps `member` told until it leaves. */
  join(member: SessionMember): void {
    const { identity$, signedOut$ } = this.auth;
    if (!this.#subscription) {
      const subscription = (this.#subscription = new Subscription());
      subscription.add(signedOut$?.subscribe(this.#signOut));
      subscription.add(identity$?.subscribe((identity) => this.#identify(identity ?? null)));
    }
    if (!identity$) this.#identify(null);
    else if (this.who !== undefined) this.#identify(this.#identity);
    this.#members.add(member);
  }

  leave(member: SessionMember): void {
    this.#members.delete(member);
    if (this.#members.size) return;
    this.#subscription?.unsubscribe();
    this.#subscription = undefined;
    // It may change unseen, and `identity$` may take its time to replay.
    if (this.auth.identity$) this.who = undefined;
  }

  /** The headers for a request. Afterwards `who` says whose they are. */
  async headers(): Promise<HttpHeaders> {
    for (;;) {
      const identity = this.#identity;
      const headers = await (this.auth.resolveAuthHeaders?.() ?? this.auth.getAuthHeaders());
      if (identity !== this.#identity) continue;
      if (identity === null && this.#setWho(whoSent(headers))) this.churn++;
      return headers;
    }
  }

  #identify(identity: string | null | undefined): void {
    if (identity === undefined) return;
    const previous = this.#identity;
    this.#identity = identity;
    if (identity !== null) this.#setWho(USER + identity);
    else if (!this.needsLookup) this.#setWho(this.#whoByHeaders());
    else if (previous !== null || this.who === undefined) this.#setWho(UNRESOLVED);
    if (previous != null && previous !== identity && !this.auth.signedOut$) {
      this.#signOut(`${previous}`);
    }
  }

  #whoByHeaders(): string {
    try {
      return whoSent(this.auth.getAuthHeaders());
    } catch {
      // The request meets the same failure, and reports it.
      return UNRESOLVED;
    }
  }

  #setWho(who: string): boolean {
    if (who === this.who) return false;
    this.who = who;
    for (const member of [...this.#members]) member.whoChanged();
    return true;
  }
}

function whoSent(headers: HttpHeaders): string {
  const text = headerText(headers);
  return text && `auth:${digest(text)}`;
}
