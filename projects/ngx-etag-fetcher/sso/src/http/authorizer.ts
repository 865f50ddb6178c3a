import {
  HttpBackend,
  HttpErrorResponse,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpXhrBackend,
} from '@angular/common/http';
import { DOCUMENT, Injectable, inject } from '@angular/core';
import {
  EtagClient,
  ɵBEFORE_REPEAT as BEFORE_REPEAT,
  ɵREQUEST_AUTH as REQUEST_AUTH,
  ɵREQUEST_TASK as REQUEST_TASK,
  ɵidentityOf as identityOf,
} from 'ngx-etag-fetcher';
import { type Observable, catchError, defer, from, of, switchMap, tap, throwError } from 'rxjs';
import { CONFIG } from '../model/check-config';
import { SsoError, needsLogin } from '../model/sso-error';
import { Accounts } from '../session/accounts';
import { NamedAuth } from '../session/named-auth';
import { Tokens } from '../session/tokens';
import { SsoAuthProvider } from '../session/sso-auth-provider';
import { isRead, pastBrowserCache } from './past-browser-cache';
import { saysExpired } from './says-expired';

type Events = Observable<HttpEvent<unknown>>;

/** The work of both interceptors. */
@Injectable({ providedIn: 'root' })
export class Authorizer {
  readonly #config = inject(CONFIG);
  readonly #document = inject(DOCUMENT);
  readonly #isServer = inject(EtagClient).ɵengine.isServer;
  readonly #usesXhr = inject(HttpBackend) instanceof HttpXhrBackend;
  readonly #accounts = inject(Accounts);
  readonly #tokens = inject(Tokens);
  isInstalled = false;

  isListed({ url }: HttpRequest<unknown>): boolean {
    const base = this.#isServer ? undefined : this.#document.baseURI;
    if (!URL.canParse(url, base)) return false;
    const { protocol, host } = new URL(url, base);
    return this.#config.apiOrigins.includes(`${protocol}//${host}`);
  }

  handle(request: HttpRequest<unknown>, next: HttpHandlerFn): Events {
    this.isInstalled = true;
    const auth = request.context.get(REQUEST_AUTH);
    // Under any other provider's identity, an account's answer must not be cached.
    const isOurs = !auth || auth instanceof SsoAuthProvider || auth instanceof NamedAuth;
    if (!isOurs || request.headers.has('Authorization') || !this.isListed(request)) {
      return next(request);
    }
    const named = auth instanceof NamedAuth ? auth.id : undefined;
    const task = request.context.get(REQUEST_TASK);
    if (task) {
      // The answer is cached as `who`'s, whoever is active by now.
      const id = identityOf(task.who);
      if (named !== undefined && id !== named) return throwError(() => needsLogin(named));
      return id === null ? next(request) : this.#sendAs(id, request, next);
    }
    const accounts = this.#accounts;
    return defer(() => (accounts.isReady ? of(undefined) : accounts.ready)).pipe(
      switchMap(() => this.#sendPlain(named, request, next)),
    );
  }

  #sendPlain(named: string | undefined, plain: HttpRequest<unknown>, next: HttpHandlerFn): Events {
    const accounts = this.#accounts;
    const id = named ?? accounts.activeId;
    const request = this.#isServer ? plain : pastBrowserCache(plain, this.#usesXhr);
    if (id === undefined) return next(request);
    const refuseIfGone = (): void => {
      if (named === undefined ? accounts.activeId === id : accounts.loginOf(id)) return;
      throw new SsoError('switched', `Account ${id} was left before its answer came`);
    };
    const events = this.#sendAs(id, request, next);
    // A write has happened either way, and its caller must learn how it went.
    if (!isRead(request)) return events;
    return events.pipe(
      tap({
        next: refuseIfGone,
        error: (error) => error instanceof HttpErrorResponse && refuseIfGone(),
      }),
    );
  }

  #sendAs(
    id: string,
    request: HttpRequest<unknown>,
    next: HttpHandlerFn,
    isRepeat = false,
  ): Events {
    const recover = (error: unknown, token: string): Events => {
      if (!(error instanceof HttpErrorResponse)) throw error;
      return from(saysExpired(error, this.#config)).pipe(
        switchMap((isExpired) => {
          if (isExpired && isRepeat) this.#tokens.giveUp(id, token);
          if (!isExpired || isRepeat || !this.#tokens.reject(id, token)) throw error;
          const turn = request.context.get(BEFORE_REPEAT)?.(error) ?? of(undefined);
          return turn.pipe(switchMap(() => this.#sendAs(id, request, next, true)));
        }),
      );
    };
    return defer(() => this.#tokens.get(id)).pipe(
      switchMap((token) =>
        next(request.clone({ setHeaders: { Authorization: `Bearer ${token}` } })).pipe(
          catchError((error: unknown) => recover(error, token)),
        ),
      ),
    );
  }
}
