import { HttpErrorResponse, type HttpResponseBase } from '@angular/common/http';
import type { Engine } from '../engine/engine';
import type { Feed } from '../engine/feed';
import type { Load } from '../engine/load';
import type { EtagFetcherError } from '../model/etag-fetcher-error';

/** What callers of `HttpClient` see of a response, and the cache does not keep. */
interface Envelope {
  url?: string;
  statusText?: string;
  redirected?: boolean;
}

const envelopes = /* @__PURE__ */ new WeakMap<Feed, Envelope>();
const failures = /* @__PURE__ */ new WeakMap<EtagFetcherError, HttpResponseBase>();
const enginesWithPlugin = /* @__PURE__ */ new WeakSet<Engine>();

/** Has the engine note its answers, since a caller may have joined somebody else's request. */
export function noteAnswers(engine: Engine): void {
  if (enginesWithPlugin.has(engine)) return;
  enginesWithPlugin.add(engine);
  engine.plugins.push({
    exchanged({ response, error }, task) {
      const { feed } = task as Partial<Load>;
      if (!response || !feed) return;
      if (error) failures.set(error, response);
      if (!response.ok) return;
      const { url, statusText, redirected } = response;
      envelopes.set(feed, { url: url ?? undefined, statusText, redirected });
    },
  });
}

export function envelopeOf(feed: Feed): Envelope | undefined {
  return envelopes.get(feed);
}

/** What the caller would have got without the cache. An empty 200 is no failure to `HttpClient`. */
export function originalOf(error: EtagFetcherError, url: string): unknown {
  const response = failures.get(error);
  if (response) return response;
  if (error.kind === 'request' && 'cause' in error) return error.cause;
  // Of a failure that another tab met, there is only the status and the body.
  const { kind, status, body } = error;
  return new HttpErrorResponse({ error: kind === 'http' ? body : error, url, status });
}
