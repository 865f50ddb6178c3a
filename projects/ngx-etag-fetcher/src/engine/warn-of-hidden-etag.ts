import { pageOrigin, resolveUrl } from '../platform/page-url';
import type { Engine } from './engine';

const warned = /* @__PURE__ */ new WeakSet<object>();

/** For development mode, when a poll had no ETag to send. A hidden one looks like a missing one. */
export function warnOfHiddenEtag(engine: Engine, url: string): void {
  const { origin } = resolveUrl(url);
  const state = engine.originOf(url);
  if (engine.isServer || origin === pageOrigin() || warned.has(state)) return;
  warned.add(state);
  console.warn(
    `ngx-etag-fetcher sees no ETag from ${origin}, so each poll is parsed again. If the server ` +
      'sends one, have it add "Access-Control-Expose-Headers: ETag" and ' +
      '"Access-Control-Allow-Headers: If-None-Match".',
  );
}
