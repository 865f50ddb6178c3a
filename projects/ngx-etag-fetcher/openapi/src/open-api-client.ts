import { Injector, assertInInjectionContext, inject, untracked } from '@angular/core';
import {
  AuthProvider,
  type EntryInfo,
  EtagClient,
  EtagFetcherError,
  type EtagRequest,
  type EtagResource,
  type ExecuteOptions,
  type FetcherWithEtag,
  type ReadResult,
  type ReadStrategy,
  type ResourceOptions,
  ɵREQUEST_AUTH,
  ɵcontextWith,
  ɵresourceOf,
} from 'ngx-etag-fetcher';
import { type Observable, throwError } from 'rxjs';
import { buildRequest } from './build-request';
import type { Call, CallOptions, CallParameters, OpenApiConfig, RequestOptions } from './config';
import { matchOperation } from './match-operation';
import type { Method, Operation } from './operation';
import type {
  Frozen,
  NeedingNone,
  NothingBut,
  OperationError,
  OperationResult,
  ParametersOf,
  ReadRoute,
  SomeParameters,
  WriteRoute,
} from './operation-types';
import type { BodyOf, MaybePages, RawOf, ReadOptions, ValueOf } from './read-types';
import { responseSchema } from './response-schema';

type Read<Paths> = Operation<unknown, 'GET'> | ReadRoute<Paths>;
type Write<Paths> = Operation<unknown, Exclude<Method, 'GET'>> | WriteRoute<Paths>;

const NOBODY = /* @__PURE__ */ new AuthProvider();

/**
 * `EtagClient` for one API, typed by its OpenAPI document. Make it in an injection context. Calls
 * take a generated descriptor or, given openapi-typescript's `Paths`, a path. `Supplied` names the
 * header parameters that callers need not give. The other type parameters are not for apps.
 *
 * ```ts
 * const api = new OpenApiClient({ baseUrl: 'https://api.example.com' });
 * api.watch(getUser, { path: { id: 7 } }).value$;
 * ```
 */
export class OpenApiClient<
  Paths = unknown,
  Supplied extends string = never,
  ɵWalked extends string = never,
  ɵOptions = unknown,
> {
  readonly #client: EtagClient;
  readonly #baseUrl: string;
  readonly #defaults: CallOptions;

  constructor({ baseUrl, ...defaults }: OpenApiConfig<Supplied>) {
    assertInInjectionContext(OpenApiClient);
    if (typeof baseUrl !== 'string' || /[?#]/.test(baseUrl)) {
      throw new TypeError('baseUrl must be a URL or a path, with no query and no fragment');
    }
    this.#client = inject(EtagClient);
    this.#baseUrl = baseUrl.replace(/\/+$/, '');
    this.#defaults = { partition: this.#baseUrl, ...defaults };
  }

  /** A fetcher for a `GET` operation. Parameters that cannot be sent are a failure on `error$`. */
  watch<O extends Read<Paths>, Pages extends MaybePages = undefined, Row = never, T = never>(
    operation: O,
    parameters: ParametersOf<O, Paths, Supplied, ɵWalked>,
    options?: ReadOptions<BodyOf<O, Paths, ɵWalked>, Pages, Row, T> & ɵOptions,
  ): NoInfer<
    FetcherWithEtag<
      ValueOf<BodyOf<O, Paths, ɵWalked>, Pages, Row, T>,
      RawOf<BodyOf<O, Paths, ɵWalked>, Pages, Row>,
      OperationError<O, Paths>
    >
  >;
  watch<O extends Read<Paths>>(
    operation: O & NeedingNone<ParametersOf<O, Paths, Supplied, ɵWalked>>,
  ): FetcherWithEtag<
    BodyOf<O, Paths, ɵWalked>,
    BodyOf<O, Paths, ɵWalked>,
    OperationError<O, Paths>
  >;
  watch(operation: unknown, ...rest: unknown[]): unknown {
    const { request, options } = this.#read(operation, ...rest);
    return this.#client.watch(request, options);
  }

  /** Reads once, by a strategy, as `EtagClient.get` does. */
  get<O extends Read<Paths>, Pages extends MaybePages = undefined, Row = never, T = never>(
    operation: O,
    parameters: ParametersOf<O, Paths, Supplied, ɵWalked>,
    options?: ReadOptions<BodyOf<O, Paths, ɵWalked>, Pages, Row, T> & {
      strategy?: ReadStrategy;
    } & ɵOptions,
  ): NoInfer<Observable<ReadResult<ValueOf<BodyOf<O, Paths, ɵWalked>, Pages, Row, T>>>>;
  get<O extends Read<Paths>>(
    operation: O & NeedingNone<ParametersOf<O, Paths, Supplied, ɵWalked>>,
  ): Observable<ReadResult<BodyOf<O, Paths, ɵWalked>>>;
  get(operation: unknown, ...rest: unknown[]): unknown {
    const { request, options } = this.#read(operation, ...rest);
    return this.#client.get(request, options);
  }

  /** A live value that follows the signals which `parameters` reads. `undefined` means no request. */
  resource<
    O extends Read<Paths>,
    const Given extends Frozen<ParametersOf<O, Paths, Supplied, ɵWalked>> | undefined,
    Pages extends MaybePages = undefined,
    Row = never,
    T = never,
    Empty extends ValueOf<BodyOf<O, Paths, ɵWalked>, Pages, Row, T> | null | undefined = undefined,
  >(
    operation: O,
    parameters: (() => Given) &
      NoInfer<() => NothingBut<Given, ParametersOf<O, Paths, Supplied, ɵWalked>>>,
    options?: ReadOptions<BodyOf<O, Paths, ɵWalked>, Pages, Row, T> &
      ResourceOptions<Empty> &
      ɵOptions,
  ): NoInfer<
    EtagResource<
      ValueOf<BodyOf<O, Paths, ɵWalked>, Pages, Row, T> | Extract<Empty, null | undefined>,
      OperationError<O, Paths>
    >
  >;
  resource<O extends Read<Paths>>(
    operation: O & NeedingNone<ParametersOf<O, Paths, Supplied, ɵWalked>>,
  ): EtagResource<BodyOf<O, Paths, ɵWalked> | undefined, OperationError<O, Paths>>;
  resource(operation: unknown, ...rest: unknown[]): unknown {
    const [parameters = () => ({}), own = {}] = rest as [() => unknown, ResourceOptions<unknown>];
    if (!own.injector) assertInInjectionContext(this.resource);
    const { injector = inject(Injector), defaultValue, ...others } = own;
    const createFetcher = (): FetcherWithEtag<unknown> | undefined => {
      const current = parameters();
      if (current === undefined) return undefined;
      const { request, options } = this.#read(operation, current, others);
      return untracked(() => this.#client.watch(request, options));
    };
    return ɵresourceOf(createFetcher, { injector, defaultValue });
  }

  /** Sends any operation but a `GET`, once, as `EtagClient.execute` does. */
  execute<O extends Write<Paths>>(
    operation: O,
    parameters: ParametersOf<O, Paths, Supplied, never>,
    options?: ExecuteOptions & RequestOptions & ɵOptions,
  ): Promise<OperationResult<O, Paths>>;
  execute<O extends Write<Paths>>(
    operation: O & NeedingNone<ParametersOf<O, Paths, Supplied, never>>,
  ): Promise<OperationResult<O, Paths>>;
  async execute(target: unknown, ...rest: unknown[]): Promise<unknown> {
    const operation = toOperation(target);
    if (operation.method === 'GET') {
      throw new TypeError(`${operation.path} is a GET: use watch() or get()`);
    }
    const { request, options } = this.#call(operation, ...rest);
    return this.#client.execute(request, options);
  }

  /** Marks stale the operation's entries whose parameters include the given ones. */
  invalidate<O extends Read<Paths>>(operation: O, parameters?: SomeParameters<O, Paths>): void {
    this.#client.invalidate(this.match(operation, parameters));
  }

  /** The entries that `invalidate` would pick, for `invalidates`, `optimisticUpdate` or `evict`. */
  match<O extends Read<Paths>>(
    operation: O,
    parameters?: SomeParameters<O, Paths>,
  ): (entry: EntryInfo) => boolean {
    const given = (parameters ?? {}) as CallParameters;
    return matchOperation(this.#baseUrl, toOperation(operation), given, this.#defaults);
  }

  /** The request that a call would send: for a download, or to watch a search that is a `POST`. */
  request<O extends Read<Paths> | Write<Paths>>(
    operation: O,
    parameters: ParametersOf<O, Paths, Supplied, never>,
    options?: RequestOptions & ɵOptions,
  ): EtagRequest;
  request(target: unknown, ...rest: unknown[]): EtagRequest {
    const { request, options } = this.#call(toOperation(target), ...rest);
    if (options.auth === undefined) return request;
    // Whoever sends it would otherwise ask as the app's user.
    const context = ɵcontextWith(request.context, ɵREQUEST_AUTH, options.auth ?? NOBODY);
    return { ...request, context };
  }

  /** Not for apps. Changes a call, or refuses it for good by throwing. */
  protected ɵprepare(call: Call): Call {
    return call;
  }

  #call(operation: Operation, given?: unknown, own?: unknown): Call {
    const parameters = (given ?? {}) as CallParameters;
    const set = Object.entries(own ?? {}).filter(([, value]) => value !== undefined);
    const options: CallOptions = { ...this.#defaults, ...Object.fromEntries(set) };
    try {
      const request = buildRequest(this.#baseUrl, operation, parameters, options);
      return this.ɵprepare({ operation, parameters, request, options });
    } catch (cause) {
      if (cause instanceof EtagFetcherError) throw cause;
      const reason = cause instanceof Error ? cause.message : String(cause);
      const url = this.#baseUrl + operation.path;
      throw new EtagFetcherError('request', url, reason, { cause, retryable: false });
    }
  }

  #read(target: unknown, given?: unknown, own?: unknown): Pick<Call, 'request' | 'options'> {
    const operation = toOperation(target);
    if (operation.method !== 'GET') {
      throw new TypeError(`${operation.method} ${operation.path} is not a GET: use execute()`);
    }
    try {
      const { request, options } = this.#call(operation, given, own);
      const schema = options.schema ?? responseSchema(operation, !!options.pages);
      return { request, options: { ...options, schema } };
    } catch (error) {
      // A value from an input field or the address bar must not end a stream or break a view.
      const { url, message } = error as EtagFetcherError;
      const transport = (): Observable<never> => throwError(() => error);
      const unshared = { partition: message, auth: null, memory: false, persist: false };
      return { request: { url }, options: { ...unshared, transport } };
    }
  }
}

function toOperation(target: unknown): Operation {
  if (typeof (target as Operation | undefined)?.path === 'string') return target as Operation;
  const [id, method = 'GET', path] = /^(?:([A-Z]+) )?(\/(?!\/).*)$/.exec(String(target)) ?? [];
  if (id && path) return { id, method: method as Method, path };
  throw new TypeError(`Expected a descriptor, "/path" or "POST /path", not ${String(target)}`);
}
