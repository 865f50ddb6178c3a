import type { CachedResponse } from '../engine/content';
import type { Feed } from '../engine/feed';
import { redactUrl } from '../model/redact-url';
import { type TransferredEntry, type TransferredResponse, transferIdOf } from './transfer-format';

/** A server sees headers that no script in a browser would, so only named ones are passed on. */
const HEADERS = [
  'cache-control',
  'content-type',
  'etag',
  'expires',
  'last-modified',
  'link',
  'vary',
  'x-pages',
];

export interface EntryWriting {
  now: number;
  includeHeaders: readonly string[];
  /** The browser's origin for each that only the server uses. */
  origins: Record<string, string>;
}

/** A feed with content, as JSON. */
export function writeEntry(feed: Feed, writing: EntryWriting): TransferredEntry {
  const { raw, response, pages, position, hasMore } = feed.content!;
  const names = [...HEADERS, ...writing.includeHeaders.map((name) => name.toLowerCase())];
  const bodies: unknown[] = [];
  const places = new Map<unknown, [body: number, field?: string]>();

  const place = (body: unknown): [number, string?] => {
    if (!places.has(body)) places.set(body, [bodies.push(body) - 1]);
    return places.get(body)!;
  };
  const write = (cached: CachedResponse): TransferredResponse => {
    const { status, body, etag, overdue, lifetime, fullLifetime } = cached;
    const [index] = place(body);
    for (const [field, rows] of pages && !Array.isArray(body) ? Object.entries(body ?? {}) : []) {
      if (Array.isArray(rows)) places.set(rows, [index, field]);
    }
    const headers = cached.headers
      .split('\n')
      .filter((line) => names.includes(line.split(':', 1)[0]!))
      .join('\n');
    const age = writing.now - cached.receivedAt;
    return { status, body: index, headers, etag, overdue, lifetime, fullLifetime, age };
  };

  const { key, cache, identity } = feed;
  const outline = {
    id: transferIdOf(feed),
    info: { url: redactUrl(feed.target.request.url), key, cache, identity },
    response: write(response),
    pages: pages && [...pages].map(([url, page]) => [url, write(page)]),
    runs: pages && (raw as unknown[]).map(place),
    position,
    hasMore,
  };
  return {
    ...(JSON.parse(relocate(JSON.stringify(outline), writing.origins)) as TransferredEntry),
    bodies,
  };
}

function relocate(json: string, origins: Record<string, string>): string {
  return json.replace(/https?:\/\/[^/?#"\\>\s]+/g, (origin) => origins[origin] ?? origin);
}
