import type { EntryInfo, EntryMatch } from '../model/options';
import { resolveUrl } from '../platform/page-url';

export type Matcher = (entry: EntryInfo) => boolean;

export function toMatcher(match: EntryMatch | readonly EntryMatch[]): Matcher {
  if (typeof match === 'function') return match;
  if (typeof match === 'string') return underUrl(match);
  if (Array.isArray(match)) {
    const matchers = match.map(toMatcher);
    return (entry) => matchers.some((matches) => matches(entry));
  }
  const key = (match as { key?: string } | undefined)?.key;
  if (typeof key !== 'string') throw new TypeError('A match is a URL, a { key } or a predicate');
  return (entry) => entry.key === key;
}

/** `/users/1` covers `/users/1/posts` and `/users/1?full`, but not `/users/10`. */
function underUrl(prefix: string): Matcher {
  const { origin, pathname, searchParams } = resolveUrl(prefix);
  const base = origin + pathname.replace(/\/$/, '');
  return ({ url }) =>
    url.startsWith(base) &&
    '/?'.includes(url.charAt(base.length)) &&
    [...searchParams].every(([name, value]) =>
      new URL(url).searchParams.getAll(name).includes(value),
    );
}
