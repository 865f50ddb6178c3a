import type { HttpHeaders, HttpRequest, HttpResponseBase } from '@angular/common/http';
import { type ɵEngine, ɵreadRetryAfter } from 'ngx-etag-fetcher';

/** A rate-limit group, with its tokens per window. */
export interface Policy {
  group: string;
  limit: number;
  /** In milliseconds. */
  window: number;
}

/** What the end of a request says about the limits. Plain data, so that tabs can exchange it. */
export interface Answer {
  /** 0 if it did not get through. Absent if it was cancelled on its way. */
  status?: number;
  /** The browser's cache may have answered, with the rate headers of another time. */
  mayBeOld?: boolean;
  bucket?: Policy & { remaining: number; cost?: number };
  errors?: { remaining: number; resetIn: number };
  retryAfter?: number;
}

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000 };

export function readAnswer(
  engine: ɵEngine,
  request: HttpRequest<unknown>,
  { status, headers }: HttpResponseBase,
): Answer {
  const passesBrowserCache =
    engine.isServer ||
    request.method !== 'GET' ||
    request.headers.has('If-None-Match') ||
    (engine.usesFetch && ['no-cache', 'no-store', 'reload'].includes(request.cache));
  return {
    status,
    mayBeOld: status < 300 && !passesBrowserCache,
    bucket: readBucket(headers),
    errors: readErrors(headers),
    retryAfter: ɵreadRetryAfter(headers, engine.now()),
  };
}

/** Milliseconds, from a text such as `15m`. NaN if it is not one. */
export function parseWindow(text: string): number {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?)([smh])$/.exec(text.trim()) ?? [];
  return Number(count) * (UNITS[unit] ?? NaN);
}

function readBucket(headers: HttpHeaders): Answer['bucket'] {
  const group = headers.get('x-ratelimit-group');
  const [tokens, span = ''] = (headers.get('x-ratelimit-limit') ?? '').split('/');
  const limit = toCount(tokens);
  const window = parseWindow(span);
  const remaining = toCount(headers.get('x-ratelimit-remaining'));
  if (!group || !limit || !window || remaining === undefined) return undefined;
  return { group, limit, window, remaining, cost: toCount(headers.get('x-ratelimit-used')) };
}

function readErrors(headers: HttpHeaders): Answer['errors'] {
  const remaining = toCount(headers.get('x-esi-error-limit-remain'));
  const seconds = toCount(headers.get('x-esi-error-limit-reset'));
  if (remaining === undefined || seconds === undefined) return undefined;
  return { remaining, resetIn: seconds * 1000 };
}

function toCount(text: string | null | undefined): number | undefined {
  return text && /^\s*-?\d{1,9}\s*$/.test(text) ? Math.max(0, Number(text)) : undefined;
}
