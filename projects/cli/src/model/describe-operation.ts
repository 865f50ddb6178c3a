import type {
  Method,
  Operation,
  Paging,
  ParameterStyle,
} from '../../../ngx-etag-fetcher/openapi/src/operation';
import { type Document, type Parameter, dereference, jsonTypeOf } from './document';
import type { Listed } from './list-operations';
import { findRows } from './rows';

const ID_PARAMETERS = ['from_id', 'last_mail_id', 'from_event', 'max_war_id'];
const STYLES = [
  'simple',
  'label',
  'matrix',
  'form',
  'spaceDelimited',
  'pipeDelimited',
  'deepObject',
];
const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** An operation's descriptor. Facts that the document does not give are undefined. */
export function describeOperation(document: Document, listed: Listed): Operation {
  const { name, method, path, object, parameters, fixedHeaders } = listed;
  const content = dereference(document, object.requestBody)?.content ?? {};
  const contentType = jsonTypeOf(content) ?? Object.keys(content)[0];
  const fields = Object.entries(content[contentType ?? '']?.encoding ?? {}).map(
    ([field, encoding]) => ({ ...encoding, name: field, in: 'body' }),
  );
  const { 'x-cache-age': cacheAge, 'x-cache-mode': cacheMode } = object;
  const roles = textsOf(object['x-required-roles']);
  return {
    id: name,
    method: method.toUpperCase() as Method,
    path,
    styles: stylesOf([...parameters, ...fields]),
    fixedHeaders: unlessEmpty(fixedHeaders),
    contentType: contentType === 'application/json' ? undefined : contentType,
    scopes: scopesOf(document, listed),
    roles: unlessEmpty(roles),
    cacheAge: numberOf(cacheAge),
    cacheMode: typeof cacheMode === 'string' ? cacheMode : undefined,
    rateLimit: rateLimitOf(object['x-rate-limit']),
    paging: method === 'get' ? pagingOf(document, listed) : undefined,
  };
}

function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(value).length ? value : undefined;
}

function textsOf(list: unknown): string[] {
  return [list].flat().filter((item) => typeof item === 'string');
}

function numberOf(value: unknown): number | undefined {
  return /^\d+(\.\d+)?$/.test(String(value).trim()) ? Number(value) : undefined;
}

function stylesOf(parameters: Parameter[]): Operation['styles'] {
  const places = ['path', 'query', 'header', 'body'].flatMap((place) => {
    const styles = parameters
      .filter((parameter) => parameter.in === place)
      .map((parameter) => [parameter.name, styleOf(parameter)] as const)
      .filter(([, style]) => unlessEmpty(style));
    return styles.length ? [[place, Object.fromEntries(styles)]] : [];
  });
  return unlessEmpty(Object.fromEntries(places));
}

function styleOf({ name, in: place, content, schema, ...given }: Parameter): ParameterStyle {
  if (jsonTypeOf(content)) return { style: 'json' };
  const usual = place === 'query' || place === 'body' ? 'form' : 'simple';
  const style = given.style ?? usual;
  if (!STYLES.includes(style))
    throw new Error(`The parameter "${name}" has no such style: ${style}`);
  const isScalar = ['string', 'integer', 'number', 'boolean'].includes(String(schema?.type));
  const { explode } = given;
  return {
    ...(style !== usual && { style: style as ParameterStyle['style'] }),
    ...(explode === (style !== 'form') && !isScalar && { explode }),
    ...(given.allowReserved === true && { allowReserved: true }),
  };
}

/** Of several ways to sign in, the first that has scopes. An empty one makes signing in optional. */
function scopesOf(document: Document, { object }: Listed): string[] | undefined {
  const ways = [object.security ?? document.security ?? []].flat();
  if (!ways.length || ways.some((way) => !unlessEmpty(way ?? {}))) return undefined;
  return ways.map((way) => Object.values(way).flatMap(textsOf)).find(unlessEmpty) ?? [];
}

function rateLimitOf(limit: unknown): Operation['rateLimit'] {
  const { group, 'max-tokens': tokens, 'window-size': window } = Object(limit);
  const [, count, unit] = /^(\d+)([smhd])$/.exec(String(window).trim()) ?? [];
  const maxTokens = numberOf(tokens);
  if (typeof group !== 'string' || maxTokens === undefined || !unit) return undefined;
  return { group, maxTokens, windowSeconds: Number(count) * SECONDS[unit]! };
}

function pagingOf(document: Document, listed: Listed): Paging | undefined {
  const rows = findRows(document, listed);
  if (!rows) return undefined;
  const items = rows.field;
  const query = listed.parameters.filter((each) => each.in === 'query').map(({ name }) => name);
  const headers = listed.responses
    .filter(([status]) => status.startsWith('2'))
    .flatMap(([, response]) => Object.keys(response.headers ?? {}))
    .map((name) => name.toLowerCase());
  const parameter = query.find((name) => ID_PARAMETERS.includes(name));
  if (items && listed.object['x-pagination'] === 'cursor') return { kind: 'cursor', items };
  if (!items && headers.includes('x-pages') && query.includes('page')) return { kind: 'x-pages' };
  if (headers.includes('link')) return { kind: 'link', items };
  return !items && parameter ? { kind: 'id', parameter } : undefined;
}
