import {
  HttpContextToken,
  HttpErrorResponse,
  HttpEventType,
  HttpRequest,
  type HttpResponse,
  type HttpResponseBase,
} from '@angular/common/http';
import { Subscription } from 'rxjs';
import { readRetryAfter } from '../headers/backoff';
import { contextWith } from '../model/context-with';
import { EtagFetcherError, toFetcherError } from '../model/etag-fetcher-error';
import { originOfUrl } from '../platform/page-url';
import type { Exchange } from './plugin';
import { identityOf } from './session';
import { REQUEST_AUTH, type Settings, toHeaders } from './target';
import type { Task } from './task';

/** On the engine's own requests: the task that sent it. */
export const REQUEST_TASK = /* @__PURE__ */ new HttpContextToken<Task | null>(() => null);

export interface Conditions {
  ifNoneMatch?: string;
  cache?: RequestCache;
}

/** Sends one request. Failures resolve too, as `error`; a cancelled request never settles. */
export function send(task: Task, url: string, conditions: Conditions = {}): Promise<Exchange> {
  const scope = new Subscription();
  task.scope.add(scope);
  return new Promise<Exchange>((resolve, reject) => {
    prepare(task, url, conditions, scope)
      .then((request) => {
        if (!scope.closed) task.onDispatch?.();
        if (!scope.closed) dispatch(task, request, scope, resolve);
      }, reject)
      .catch(reject);
  }).finally(() => scope.unsubscribe());
}

async function prepare(
  task: Task,
  url: string,
  { ifNoneMatch, cache }: Conditions,
  scope: Subscription,
): Promise<HttpRequest<unknown>> {
  const { request: own } = task.target;
  // A link to another origin gets nothing that may be a credential.
  const isOwnOrigin = originOfUrl(url) === originOfUrl(own.url);
  let headers = toHeaders(isOwnOrigin ? own.headers : undefined);
  if (ifNoneMatch) headers = headers.set('If-None-Match', ifNoneMatch);
  const request = new HttpRequest(own.method ?? 'GET', url, own.body ?? null, {
    headers,
    context: contextWith(own.context, REQUEST_TASK, task).set(REQUEST_AUTH, task.session.auth),
    cache,
    withCredentials: isOwnOrigin && own.withCredentials,
    // To enforce the size limit. On a request with a body it would force a preflight.
    reportProgress: own.body == null,
    // Angular's transfer cache would answer without validators or a lifetime.
    transferCache: false,
  });

  for (const plugin of task.engine.plugins) {
    const turn = !scope.closed && plugin.admit?.(request, task, scope);
    if (!turn) continue;
    task.onWait?.();
    await turn;
  }
  if (scope.closed) return request;
  const { withholdsAuth, checksOrigin } = task.settings;
  const isWithheld =
    !isOwnOrigin || withholdsAuth || (checksOrigin && !task.engine.isAuthOrigin(url));
  // Unless they tell who is asking, headers that will not be sent are not worth a token refresh.
  const auth =
    isWithheld && identityOf(task.who) !== null ? undefined : await task.session.headers();
  if (!scope.closed && task.session.who !== task.who) task.onWrongUser();
  if (!auth || isWithheld) return request;
  for (const name of auth.keys()) {
    if (!headers.has(name)) headers = headers.set(name, auth.getAll(name)!);
  }
  return headers === request.headers ? request : request.clone({ headers });
}

function dispatch(
  task: Task,
  request: HttpRequest<unknown>,
  scope: Subscription,
  resolve: (exchange: Exchange) => void,
): void {
  const { engine, settings } = task;
  const { timeout, maxResponseBytes, transport } = settings as Required<Settings>;
  const { url } = request;
  const sentAt = engine.now();
  let bytes = 0;
  const end = (response?: HttpResponseBase, error?: EtagFetcherError): void => {
    if (scope.closed) return;
    const exchange = { request, sentAt, bytes, response, error };
    for (const plugin of engine.plugins) plugin.exchanged?.(exchange, task);
    resolve(exchange);
    scope.unsubscribe();
  };
  const refuseSize = (): void => {
    const reason = `the response is larger than maxResponseBytes (${maxResponseBytes})`;
    end(undefined, new EtagFetcherError('limit', url, reason, { retryable: false }));
  };
  const answer = (response: HttpResponseBase): void => {
    // Only the fetch backend sets `redirected`, and only XHR fails with an event.
    const { status, error } = response as HttpErrorResponse;
    engine.usesFetch ||= status ? response.redirected !== undefined : error instanceof TypeError;
    if (+response.headers.get('content-length')! > maxResponseBytes && status !== 304) refuseSize();
    else end(response, failureOf(task, url, response));
  };

  scope.add(
    engine.scheduler.after(timeout, () =>
      end(undefined, new EtagFetcherError('timeout', url, `no answer within ${timeout} ms`)),
    ),
  );
  scope.add(
    (transport?.(request) ?? engine.http.request(request)).subscribe({
      next(event) {
        if (event.type === HttpEventType.Response) answer(event);
        if (event.type !== HttpEventType.DownloadProgress) return;
        bytes = event.loaded;
        if (bytes > maxResponseBytes || event.total! > maxResponseBytes) refuseSize();
      },
      error(error: unknown) {
        if (error instanceof HttpErrorResponse) answer(error);
        else end(undefined, toFetcherError(error, 'request', url));
      },
      complete: () =>
        scope.closed || end(undefined, toFetcherError('it ended unanswered', 'request', url)),
    }),
  );
}

function failureOf(
  { engine }: Task,
  url: string,
  response: HttpResponseBase,
): EtagFetcherError | undefined {
  const { status, headers } = response;
  const isEmpty =
    status === 200 &&
    (response as HttpResponse<unknown>).body === null &&
    headers.get('content-length') === '0';
  if (status === 304 || (response.ok && !isEmpty)) return undefined;
  if (!status) return new EtagFetcherError('network', url, 'network error, or refused by CORS');
  if (status < 300) return new EtagFetcherError('body', url, 'the body is not JSON', { status });
  return new EtagFetcherError(status === 412 ? 'conflict' : 'http', url, `HTTP ${status}`, {
    status,
    body: (response as HttpErrorResponse).error,
    retryable: status >= 500 || [408, 420, 429].includes(status),
    retryAfter: readRetryAfter(headers, engine.now() + engine.originOf(url).offset),
  });
}
