/** Stands in for the page where there is none, as on the server. */
const NO_PAGE = 'http://page.invalid';

export function resolveUrl(url: string): URL {
  return new URL(url, globalThis.document?.baseURI ?? NO_PAGE);
}

export function pageOrigin(): string {
  return globalThis.document ? location.origin : NO_PAGE;
}

let last: { path?: string; origin: string } | undefined;

/** Parsing a URL is slow, and the pages of a list differ only in their query. */
export function originOfUrl(url: string): string {
  const [path] = url.split('?', 1);
  if (!last || last.path !== path) last = { path, origin: resolveUrl(url).origin };
  return last.origin;
}
