import type { HeaderEdits, ParsedRequest } from './messages';
import type { Settings } from './settings';
import type { DataState } from './timeline';

export interface RouteContext {
  request: ParsedRequest;
  seed: number;
  data: DataState;
  settings: Settings;
}

export interface Content {
  /** Called only when no body is cached for this URL and `stamp`. */
  render(): string;
  /** Changes whenever the body does. Without one the body is rendered for each request. */
  stamp?: string;
  status?: number;
  etag?: string;
  headers?: HeaderEdits;
}

export interface Route {
  method: string;
  /** The path as the OpenAPI document has it, or as it was defined or recorded. */
  template: string;
  matches(url: URL): boolean;
  content(context: RouteContext): Content;
  windowSeconds: number;
  /** Settings that hold unless a test gives others. */
  defaults?: Settings;
  private?: boolean;
  /** Whether it is paged by `X-Pages`. */
  paged?: boolean;
  /** The OAuth scope that ESI asks for. */
  scope?: string;
  /** Its rate-limit group, and that group's tokens in 15 minutes. */
  bucket?: { group: string; tokens: number };
  /** A write that starts a new window for the `GET` route at its path. */
  changesPath?: boolean;
  /** Present on routes with a fixed body. */
  setBody?(text: string): void;
}
