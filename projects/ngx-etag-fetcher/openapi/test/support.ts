import { OpenApiClient, type OpenApiConfig } from 'ngx-etag-fetcher/openapi';
import type { Reply, Server } from '../../test/support/virtual-backend';
import { API, virtualApp } from '../../test/support/virtual-world';

/** A descriptor, untyped as specs are. */
export function operation(route: string, more: object = {}): any {
  const [method, path] = route.split(' ');
  return { id: route, method, path, ...more };
}

export function json(body: unknown, headers: Record<string, string> = {}): Reply {
  return { body: JSON.stringify(body), headers: { 'cache-control': 'max-age=60', ...headers } };
}

/** An app with a client for `API`. By default the server answers with the URL that it was asked. */
export async function apiApp(
  config: Partial<OpenApiConfig<string>> = {},
  server: Server = ({ url }) => json(url),
) {
  const app = await virtualApp({ server });
  const clientFor = (own: Partial<OpenApiConfig<string>>): any =>
    app.run(() => new OpenApiClient({ baseUrl: API, ...own }));
  /** The URLs asked since the last call. */
  const asked = () => app.backend.sent.splice(0).map(({ request }) => request.url.replace(API, ''));
  return { ...app, api: clientFor(config), clientFor, asked };
}
