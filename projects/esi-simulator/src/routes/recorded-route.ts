import { parseUrl, type HeaderEdits, type HeaderMap } from '../core/messages';
import { matchesPattern } from '../core/path-pattern';
import type { Route } from '../core/route';

export interface Recording {
  path: string;
  status: number;
  headers: HeaderMap;
  body: string;
}

/** Replays a response with its three dates shifted together, so that its `Date` starts a window. */
export function recordedRoute({ path, status, headers, body }: Recording): Route {
  const { date = '', expires = '', 'last-modified': lastModified = '', etag, ...rest } = headers;
  const { pathname } = parseUrl(path);
  // What the simulator adds to other routes must not appear where the recording lacks it.
  const kept: HeaderEdits = { 'cache-control': null, vary: null, ...rest };
  let text = body;
  let edits = 0;

  return {
    method: 'GET',
    template: path,
    windowSeconds: Math.max(1, secondsBetween(date, expires)),
    defaults: {
      lastModifiedAgeSeconds: secondsBetween(lastModified, date),
      weakEtags: etag?.startsWith('W/'),
    },
    matches: (url) => url.pathname === pathname && matchesPattern(path, url),
    setBody(replacement) {
      text = replacement;
      edits++;
    },
    content: () => ({
      status,
      headers: kept,
      etag: edits === 0 ? etag : undefined,
      stamp: String(edits),
      render: () => text,
    }),
  };
}

function secondsBetween(earlier: string, later: string): number {
  return (Date.parse(later) - Date.parse(earlier)) / 1000 || 0;
}
