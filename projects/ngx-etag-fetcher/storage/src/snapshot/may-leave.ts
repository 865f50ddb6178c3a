import { HttpHeaders } from '@angular/common/http';
import { type ɵContent, type ɵFeed, ɵaudienceOf } from 'ngx-etag-fetcher';

/** Request headers that are the same for every page of one app in one browser. */
const CONSTANT = /^(accept|accept-encoding|origin|user-agent|(access-control-request|sec)-.*)$/;

/** Whether content may go to a store or a tab. Without content: whether that is still possible. */
export function mayLeave(feed: ɵFeed, content: ɵContent | undefined): boolean {
  if (ɵaudienceOf(feed, content) === 'tab') return false;
  if (!content) return true;
  return [content.response, ...(content.pages?.values() ?? [])].every(
    ({ headers }) =>
      !/^cache-control:.*no-store/im.test(headers) &&
      (/^vary:(.*)/im.exec(headers)?.[1]!.split(',') ?? []).every((name) =>
        isInKey(name.trim().toLowerCase(), feed),
      ),
  );
}

/** A header that an interceptor or the browser adds may differ next time, and we could not tell. */
function isInKey(name: string, { identity, target }: ɵFeed): boolean {
  if (!name || CONSTANT.test(name)) return true;
  if (name === 'authorization' || name === 'cookie') return identity !== null;
  const { headers = {} } = target.request;
  const own = headers instanceof HttpHeaders ? headers.keys() : Object.keys(headers);
  return own.some((header) => header.toLowerCase() === name);
}
