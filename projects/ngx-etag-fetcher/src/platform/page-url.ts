/** Stands in for the page where there is none, as on the server. */
const NO_PAGE = 'http://page.invalid';

export function resolveUrl(url: string): URL {
  return new URL(url, globalThis.document?.baseURI ?? NO_PAGE);
}

export function pageOrigin(): string {
  return globalThis.document ? location.origin : NO_PAGE;
}
