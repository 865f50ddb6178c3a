import { HTTP_TRANSFER_CACHE_ORIGIN_MAP } from '@angular/common/http';
import { TransferState, inject } from '@angular/core';
import type { Engine } from '../engine/engine';
import type { Feed } from '../engine/feed';
import { audienceOf } from '../engine/sharing';
import { redactUrl } from '../model/redact-url';
import { isJson } from './is-json';
import { STATE_KEY } from './transfer-format';
import type { TransferStateOptions } from './with-transfer-state';
import { writeEntry } from './write-entry';

/** The server's half: writes the feeds into the page once the render has ended. */
export function handOver(engine: Engine, options: TransferStateOptions): void {
  const { includeSignedIn, includeHeaders = [], filter } = options;
  const origins = inject(HTTP_TRANSFER_CACHE_ORIGIN_MAP, { optional: true }) ?? {};
  // Not `engine.feeds`: the render may have used more than the engine has kept.
  const loaded = new Map<string, Feed>();
  engine.plugins.push({
    changed(feed) {
      if (feed.content && engine.feeds.get(feed.id) === feed) loaded.set(feed.id, feed);
    },
    invalidated(matches) {
      for (const feed of loaded.values()) if (matches(feed)) loaded.delete(feed.id);
    },
  });

  const mayLeave = (feed: Feed): boolean => {
    const audience = audienceOf(feed);
    const isAllowed = audience === 'anyone' || (audience === 'user' && !!includeSignedIn);
    return isAllowed && isSound(feed) && (!filter || filter(feed));
  };
  inject(TransferState).onSerialize(STATE_KEY, () => {
    const now = engine.now();
    const feeds = [...loaded.values()].filter(mayLeave);
    const entries = feeds.map((feed) => writeEntry(feed, { now, includeHeaders, origins }));
    return { renderedAt: now, entries };
  });
}

/** Whether the content is current, survives JSON, and may be written down at all. */
function isSound({ content, isInvalid, isUnconverted }: Feed): boolean {
  const { raw, response, pages = new Map<string, never>(), position } = content!;
  const responses = [response, ...pages.values()];
  const links = responses.map(({ headers }) => /^link:.*/m.exec(headers)?.[0]);
  const urls = JSON.stringify([...pages.keys(), ...links, position]);
  return (
    !isInvalid &&
    !isUnconverted &&
    isJson(raw) &&
    !responses.some(({ headers }) => /^cache-control:.*\bno-store\b/im.test(headers)) &&
    redactUrl(urls) === urls
  );
}
