import type { Feed } from './feed';

/**
 * Who may get a feed's content: anyone, only the user whom `identity$` names, or nobody beyond this
 * tab's memory, because it is somebody's and we cannot tell whose.
 */
export function audienceOf(feed: Feed, content = feed.content): 'anyone' | 'user' | 'tab' {
  if (feed.identity !== null) return 'user';
  const responses = content ? [content.response, ...(content.pages?.values() ?? [])] : [];
  const isPrivate = responses.some(({ headers }) => /^cache-control:.*\bprivate\b/im.test(headers));
  return feed.who || feed.target.isPersonal || isPrivate ? 'tab' : 'anyone';
}
