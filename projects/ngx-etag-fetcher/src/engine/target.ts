import {
  HttpContextToken,
  type HttpEvent,
  HttpHeaders,
  HttpParams,
  type HttpRequest,
} from '@angular/common/http';
import type { Observable } from 'rxjs';
import { headerText } from '../headers/header-text';
import type { AuthProvider } from '../model/auth-provider';
import { digest } from '../model/digest';
import type { EtagDefaults, EtagRequest } from '../model/options';
import { redactUrl } from '../model/redact-url';
import { resolveUrl } from '../platform/page-url';
import type { Content } from './content';
import type { Load } from './load';

/** On a request: the provider that speaks for it, in place of the app's. */
export const REQUEST_AUTH = /* @__PURE__ */ new HttpContextToken<AuthProvider | null>(() => null);

/** Loads a resource that takes more than one request. */
export interface Source {
  /** Tells it from other ways to read the same URL. */
  readonly key: string;
  load(load: Load): Promise<Content>;
}

/** The app's defaults with one caller's options laid over them. */
export interface Settings extends EtagDefaults {
  key?: string;
  source?: Source;
  /** Keeps one API's entries apart from another's. */
  partition?: string;
  /** A response with no cache header at all stays fresh. */
  freshWithoutHeaders?: boolean;
  /** The provider says who is asking, but its headers are not for this origin. */
  withholdsAuth?: boolean;
  /** Auth headers go only to the page's origin and to `authOrigins`, whatever the URL becomes. */
  checksOrigin?: boolean;
  /** Sends requests in place of `HttpClient`. */
  transport?: (request: HttpRequest<unknown>) => Observable<HttpEvent<unknown>>;
}

/** A request, with what the cache needs to know about it. */
export interface Target {
  readonly request: EtagRequest;
  /** As `EntryInfo.url`. */
  readonly url: string;
  /** Equal for equal requests, and free of secrets. The identity is not yet part of it. */
  readonly id: string;
  /** It carries credentials of its own. */
  readonly isPersonal: boolean;
}

const CREDENTIAL_HEADER = /^[^:]*(auth|token|key|secret|session|cookie)[^:]*:/m;

export function toHeaders(headers: EtagRequest['headers']): HttpHeaders {
  return headers instanceof HttpHeaders ? headers : new HttpHeaders(headers);
}

export function toTarget(request: EtagRequest, settings: Settings): Target {
  const absolute = resolveUrl(request.url);
  if (request.url.includes('#')) absolute.hash = '';
  if (request.url.includes('?') || absolute.search) absolute.searchParams.sort();
  const { href } = absolute;
  const url = redactUrl(href);
  const headers = request.headers ? headerText(toHeaders(request.headers)) : '';
  // Left relative, a URL has the same id in the server's render and in the browser.
  const isRelative = !/^(\w+:)?\/\//.test(request.url);
  const name = settings.key ?? (isRelative ? url.slice(absolute.origin.length) : url);
  // What `url` has lost: credentials, or escapes that are not UTF-8.
  const exactUrl = href.includes('%EF%BF%BD') ? request.url : url === href || href;
  const variant = JSON.stringify([
    settings.key === undefined ? [request.method ?? 'GET', exactUrl, bodyKey(request.body)] : 0,
    headers,
    !request.withCredentials,
    settings.source?.key,
    settings.cache,
    settings.partition,
    !settings.neverEarly,
    settings.memory !== false,
    settings.persist !== false,
  ]);
  return {
    request,
    url,
    id: [digest(variant), name].join(' '),
    isPersonal: !!request.withCredentials || url !== href || CREDENTIAL_HEADER.test(headers),
  };
}

/** To `JSON.stringify`, all forms and files look the same. */
function bodyKey(body: unknown): unknown {
  if (typeof body !== 'object') return body;
  if (body instanceof URLSearchParams || body instanceof HttpParams) return [[`${body}`]];
  if (![FormData, Blob, ArrayBuffer].some((type) => body instanceof type)) return body;
  throw new TypeError('A read whose body is a form or a file needs the `key` option');
}
