import type { StandardSchemaV1 } from '@standard-schema/spec';

export type Method = 'GET' | 'PUT' | 'POST' | 'DELETE' | 'OPTIONS' | 'HEAD' | 'PATCH' | 'TRACE';

/** How one parameter is written. `json` stands for a parameter with `content` and no `style`. */
export interface ParameterStyle {
  readonly style?:
    | 'simple'
    | 'label'
    | 'matrix'
    | 'form'
    | 'spaceDelimited'
    | 'pipeDelimited'
    | 'deepObject'
    | 'json';
  readonly explode?: boolean;
  readonly allowReserved?: boolean;
}

export type ParameterStyles = Readonly<Record<string, ParameterStyle>>;

/** How a list comes in pages. `items` is the body's field that holds the rows. */
export type Paging =
  | { readonly kind: 'x-pages' }
  | { readonly kind: 'id'; readonly parameter: string }
  | { readonly kind: 'cursor'; readonly items: string }
  | { readonly kind: 'link'; readonly items?: string };

/**
 * One operation of an OpenAPI document, as `ngx-etag-fetcher generate` writes it. `Types` is what
 * openapi-typescript made of the operation.
 */
export interface Operation<
  Types = unknown,
  M extends Method = Method,
  Kind extends Paging['kind'] | undefined = Paging['kind'] | undefined,
> {
  /** The name under which it is exported. */
  readonly id: string;
  readonly method: M;
  /** A template, such as `/users/{id}`. */
  readonly path: string;
  /** Only the parameters and form fields that depart from OpenAPI's defaults. */
  readonly styles?: { readonly [In in 'path' | 'query' | 'header' | 'body']?: ParameterStyles };
  /** Required headers that have only one allowed value. The client sends them. */
  readonly fixedHeaders?: Readonly<Record<string, string>>;
  /** The body's media type, where that is not `application/json`. */
  readonly contentType?: string;
  /** Present if the caller must be signed in, even with no scope. */
  readonly scopes?: readonly string[];
  /** From `x-required-roles`. */
  readonly roles?: readonly string[];
  /** From `x-cache-age`, in seconds. */
  readonly cacheAge?: number;
  /** From `x-cache-mode`. */
  readonly cacheMode?: string;
  /** From `x-rate-limit`. */
  readonly rateLimit?: {
    readonly group: string;
    readonly maxTokens: number;
    readonly windowSeconds: number;
  };
  readonly paging?: Paging & { readonly kind: Kind };
  /** With `--validators`: one for each status, and `rows` for one page's rows. */
  readonly validators?: Readonly<Record<string, StandardSchemaV1>>;
  /** Not for apps, and never set. */
  readonly ɵtypes?: [Types, Kind];
}
