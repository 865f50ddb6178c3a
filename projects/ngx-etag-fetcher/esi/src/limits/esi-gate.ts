import {
  HttpContextToken,
  HttpErrorResponse,
  type HttpEvent,
  type HttpHandlerFn,
  type HttpRequest,
  HttpResponse,
  type HttpResponseBase,
} from '@angular/common/http';
import { Injectable, Injector, inject } from '@angular/core';
import {
  AuthProvider,
  EtagClient,
  type ɵExchange,
  type ɵLoad,
  ɵBEFORE_REPEAT,
  ɵREQUEST_AUTH,
  ɵREQUEST_TASK,
  type ɵTask,
  ɵidentityOf,
  ɵcontextWith,
  ɵcurrentZone,
  ɵrunInZone,
} from 'ngx-etag-fetcher';
import { Observable, type Subscription, defer, take, tap } from 'rxjs';
import { checkScopes } from './check-scopes';
import { injectOptionalSso } from '../setup/optional-sso';
import { ESI_SETUP } from '../setup/esi-config';
import { readAnswer } from './answer';
import { Rank } from './budget';
import { describeCall, esiPathOf } from './describe-call';
import { InterceptorCheck } from './interceptor-check';
import { RateLimiter, type Ticket } from './rate-limiter';
import { shareBudgets } from './share-budgets';

declare const ngDevMode: unknown;

/** On a request that is likely to fail. It waits behind all others. */
export const IS_GAMBLE = /* @__PURE__ */ new HttpContextToken(() => false);
/** On a plain call that has had its turn, in case a later interceptor hands it to the engine. */
const HAS_PASSED = /* @__PURE__ */ new HttpContextToken(() => false);
/** On the engine's requests, from their turn until the interceptor takes it. */
const TICKET = /* @__PURE__ */ new HttpContextToken<Ticket | null>(() => null);

const UNSENT = { status: 0 };

/**
 * Leads every request for ESI through the limiter. The engine's wait before they reach
 * `HttpClient`, and so keep no app unstable; plain calls wait in the interceptor.
 */
@Injectable({ providedIn: 'root' })
export class EsiGate {
  readonly #setup = inject(ESI_SETUP);
  readonly #injector = inject(Injector);
  readonly #engine = inject(EtagClient).ɵengine;
  readonly limiter = new RateLimiter(this.#engine);
  readonly #taskStarts = new WeakMap<ɵTask, number>();
  readonly #sso = injectOptionalSso();
  readonly #check =
    typeof ngDevMode === 'undefined' || ngDevMode ? new InterceptorCheck() : undefined;

  constructor() {
    const engine = this.#engine;
    engine.plugins.push({
      admit: (request, task, scope) => this.#admit(request, task, scope),
      exchanged: (exchange) => this.#exchanged(exchange),
    });
    if (engine.tabs) shareBudgets(engine, engine.tabs, this.limiter, this.#setup.baseUrl);
  }

  intercept(given: HttpRequest<unknown>, next: HttpHandlerFn): Observable<HttpEvent<unknown>> {
    const path = esiPathOf(given.url, this.#setup.baseUrl);
    if (path === undefined) return next(given);
    this.#check?.intercepted(given);
    const missing = Object.entries(this.#setup.headers).filter(
      ([name]) => !given.headers.has(name),
    );
    const request = given.clone({
      setHeaders: Object.fromEntries(missing),
      context: ɵcontextWith(given.context, HAS_PASSED, true).delete(TICKET),
    });

    return new Observable((subscriber) => {
      const zone = ɵcurrentZone();
      // Taken once: if an earlier interceptor retries, each further try waits like a plain call.
      let ticket = given.context.get(TICKET);
      given.context.delete(TICKET);
      const count = (response: HttpResponseBase): void =>
        ticket!.end(readAnswer(this.#engine, request, response));
      const awaitTurn = (resume: () => void): void => {
        ticket = this.limiter.enter({
          call: describeCall(request, path, this.#identityOf(request)),
          since: this.#engine.now(),
          rank: () => Rank.user,
          go(granted) {
            ticket = granted;
            ɵrunInZone(zone, resume);
          },
        });
      };
      const context = ɵcontextWith(
        request.context,
        ɵBEFORE_REPEAT,
        (refusal) =>
          new Observable<void>((repeat) => {
            count(refusal);
            awaitTurn(() => (repeat.next(), repeat.complete()));
          }),
      );
      const counted = defer(() => next(request.clone({ context }))).pipe(
        tap({
          next: (event) => event instanceof HttpResponse && count(event),
          error: (error) =>
            error instanceof HttpErrorResponse ? count(error) : ticket!.end(UNSENT),
        }),
      );
      if (ticket) counted.subscribe(subscriber);
      else awaitTurn(() => counted.subscribe(subscriber));
      return () => ticket!.end();
    });
  }

  #admit(request: HttpRequest<unknown>, task: ɵTask, scope: Subscription): Promise<void> | void {
    const path = esiPathOf(request.url, this.#setup.baseUrl);
    if (path === undefined || request.context.get(HAS_PASSED)) return;
    const refusal = checkScopes(request, task, this.#sso);
    if (refusal) return Promise.reject(refusal);
    const since = this.#taskStarts.get(task) ?? this.#engine.now();
    this.#taskStarts.set(task, since);
    let hasTurn = false;
    let resume: (() => void) | undefined;
    const ticket = this.limiter.enter({
      call: describeCall(request, path, ɵidentityOf(task.who)),
      since,
      rank: request.context.get(IS_GAMBLE) ? () => Rank.gamble : () => rankOf(task),
      go() {
        hasTurn = true;
        resume?.();
      },
    });
    request.context.set(TICKET, ticket);
    // Unless the interceptor has taken the ticket, the request never left.
    scope.add(() => request.context.get(TICKET)?.end(UNSENT));
    if (!hasTurn) return new Promise((resolve) => (resume = resolve));
  }

  /** Counts an answer that the interceptor did not see, so that the limits hold even without it. */
  #exchanged({ request, response }: ɵExchange): void {
    if (!response) return;
    const ticket = request.context.get(TICKET);
    ticket?.end(readAnswer(this.#engine, request, response));
    this.#check?.answered(request, !!ticket);
  }

  /** Whose token a later interceptor will attach. */
  #identityOf({ context }: HttpRequest<unknown>): string | null {
    const task = context.get(ɵREQUEST_TASK);
    if (task) return ɵidentityOf(task.who);
    let identity: string | null = null;
    (context.get(ɵREQUEST_AUTH) ?? this.#injector.get(AuthProvider)).identity$
      ?.pipe(take(1))
      .subscribe((current) => (identity = current))
      .unsubscribe();
    return identity;
  }
}

function rankOf(task: ɵTask): Rank {
  if (task.isBackground) return Rank.poll;
  return (task as ɵLoad).need === 'poll' ? Rank.firstLoad : Rank.user;
}
