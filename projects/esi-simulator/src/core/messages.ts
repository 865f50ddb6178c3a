/** Header names are in lower case throughout the simulator. */
export type HeaderMap = Record<string, string>;

/** Headers to set; `null` removes one. */
export type HeaderEdits = Record<string, string | null>;

export interface SimulatorRequest {
  method: string;
  /** A path with its query, or an absolute URL whose origin is ignored. */
  url: string;
  headers?: HeaderMap;
  body?: string;
}

export interface SimulatorResponse {
  status: number;
  headers: HeaderMap;
  body: string;
}

export interface ParsedRequest {
  method: string;
  url: URL;
  headers: HeaderMap;
  body: string;
}

/** Thrown by a route to answer with an error in ESI's shape. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const JSON_TYPE = 'application/json; charset=UTF-8';

export function parseUrl(url: string): URL {
  return new URL(url.startsWith('/') ? `http://127.0.0.1${url}` : url);
}

export function parseRequest({ method, url, headers, body = '' }: SimulatorRequest): ParsedRequest {
  return {
    method: method.toUpperCase(),
    url: parseUrl(url),
    headers: editHeaders({}, headers),
    body,
  };
}

export function errorResponse(status: number, error: string): SimulatorResponse {
  return {
    status,
    headers: { 'content-type': JSON_TYPE, 'cache-control': 'no-store' },
    body: JSON.stringify({ error }),
  };
}

export function editHeaders(headers: HeaderMap, edits: HeaderEdits = {}): HeaderMap {
  const edited = { ...headers };
  for (const [name, value] of Object.entries(edits)) {
    if (value === null) delete edited[name.toLowerCase()];
    else edited[name.toLowerCase()] = value;
  }
  return edited;
}
