import { Refusal, type HeaderEdits } from '../core/messages';
import { matchesPattern } from '../core/path-pattern';
import type { Route } from '../core/route';
import { requestedPage } from './parameters';

export interface RouteDefinition {
  /** A path pattern. */
  path: string;
  method?: string;
  status?: number;
  /** Sent as JSON. */
  body?: unknown;
  /** Sent as it is, in place of `body`. */
  text?: string;
  /** One body for each page, served with `X-Pages`. */
  pages?: unknown[];
  /** A body for each value of `Authorization`. Other callers get `body`, or else a 401. */
  bodyByAuthorization?: Record<string, unknown>;
  /** `Cache-Control: private`, which `bodyByAuthorization` implies. */
  private?: boolean;
  headers?: HeaderEdits;
  windowSeconds?: number;
}

const DEFAULT_WINDOW_SECONDS = 60;

export function definedRoute(definition: RouteDefinition): Route {
  const { path, method = 'GET', status, headers, body, bodyByAuthorization } = definition;
  let { pages } = definition;
  let text = definition.text ?? (body === undefined ? undefined : JSON.stringify(body));

  const textFor = (authorization = ''): string => {
    if (!bodyByAuthorization) return text ?? '';
    if (Object.hasOwn(bodyByAuthorization, authorization)) {
      return JSON.stringify(bodyByAuthorization[authorization]);
    }
    if (text === undefined) throw new Refusal(401, 'Unknown caller');
    return text;
  };

  return {
    method: method.toUpperCase(),
    template: path,
    windowSeconds: DEFAULT_WINDOW_SECONDS,
    private: definition.private ?? !!bodyByAuthorization,
    paged: !!pages,
    matches: (url) => matchesPattern(path, url),
    setBody(replacement) {
      if (pages) pages = JSON.parse(replacement);
      else text = replacement;
    },
    content({ request }) {
      if (!pages)
        return { status, headers, render: () => textFor(request.headers['authorization']) };
      const page = pages[requestedPage(request, pages.length) - 1];
      return {
        status,
        headers: { 'x-pages': String(pages.length), ...headers },
        render: () => JSON.stringify(page),
      };
    },
  };
}
