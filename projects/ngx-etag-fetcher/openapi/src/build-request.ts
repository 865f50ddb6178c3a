import { HttpHeaders } from '@angular/common/http';
import type { EtagRequest } from 'ngx-etag-fetcher';
import type { CallParameters, RequestOptions, Values } from './config';
import type { Operation } from './operation';
import { serializeBody } from './serialize-body';
import { givenEntries, isGiven, serializeQuery, serializeValue } from './serialize-parameter';

export const PLACEHOLDER = /\{([^}]+)\}/g;

/** Some documents tell operations on one path apart by a fragment, or by a fixed query. */
export function splitTemplate({ path }: Operation): { segments: string[]; fixedQuery?: string } {
  const [template, fixedQuery] = path.split('#')[0]!.split('?');
  return { segments: template!.split('/'), fixedQuery };
}

export function queryText(operation: Operation, query: Values, options: RequestOptions): string {
  const text = options.serializeQuery
    ? options.serializeQuery(Object.fromEntries(givenEntries(query)), operation)
    : serializeQuery(query, operation.styles?.query);
  return [splitTemplate(operation).fixedQuery, text.replace(/^\?/, '').replaceAll('#', '%23')]
    .filter(Boolean)
    .join('&');
}

export function buildRequest(
  baseUrl: string,
  operation: Operation,
  { path = {}, query = {}, header, body: given }: CallParameters,
  options: RequestOptions & { headers?: object },
): EtagRequest {
  const route = splitTemplate(operation)
    .segments.map((segment) => fillSegment(segment, path, operation))
    .join('/');
  const search = queryText(operation, query, options);
  const { body, contentType } = serializeBody(given, operation);
  let headers = new HttpHeaders(contentType ? { 'Content-Type': contentType } : {});
  for (const [name, value] of [options.headers, operation.fixedHeaders, header].flatMap(
    givenEntries,
  )) {
    const text = serializeValue(name, value, operation.styles?.header?.[name], String);
    // The browser's own refusal would look like a network error, and be retried.
    if (/[^\t -~\x80-\xff]/.test(text)) {
      throw new TypeError(`the header "${name}" has a character that HTTP does not allow`);
    }
    headers = headers.set(name, text);
  }
  return {
    url: baseUrl + route + (search && `?${search}`),
    method: operation.method,
    headers,
    body,
    context: options.context,
    withCredentials: options.withCredentials,
  };
}

function fillSegment(template: string, values: Values, { styles }: Operation): string {
  let last: string | undefined;
  const segment = template.replace(PLACEHOLDER, (_, name: string) => {
    const value = values[(last = name)];
    if (!isGiven(value) || Number.isNaN(value)) {
      throw new TypeError(`the path parameter "${name}" is ${value}`);
    }
    return serializeValue(name, value, styles?.path?.[name]);
  });
  // No encoding protects these: URLs treat %2E as a dot too.
  if (last !== undefined && /^\.{0,2}$/.test(segment)) {
    throw new TypeError(`the path parameter "${last}" is "${segment}", which is another route`);
  }
  return segment;
}
