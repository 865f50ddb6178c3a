import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type Provider from 'oidc-provider';
import { consentPage, errorPage } from './consent-page';
import { pilotOf, subjectOf } from './pilots';
import { CLIENT_ID, RESOURCE, visibleScopes } from './provider';
import type { SsoSettings } from './sso-settings';

/** Shows the page on which one picks a pilot, and takes its answer. */
export async function serveConsent(
  provider: Provider,
  { withheldScopes = [] }: SsoSettings,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const show = (status: number, html: string): void => {
    response.writeHead(status, { 'content-type': 'text/html', 'cache-control': 'no-store' });
    response.end(html);
  };
  const details = await provider.interactionDetails(request, response).catch(() => undefined);
  if (!details) return show(400, errorPage('it has ended; start again from the application'));
  const scope = String(details.params['scope']);
  if (request.method !== 'POST') return show(200, consentPage(visibleScopes(scope)));

  const accountId = subjectOf(new URLSearchParams(await text(request)).get('pilot') ?? '');
  if (!pilotOf(accountId)) {
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  }
  const grant = new provider.Grant({ accountId, clientId: CLIENT_ID });
  grant.addOIDCScope(scope);
  grant.addResourceScope(RESOURCE, scope);
  if (withheldScopes.length) grant.rejectResourceScope(RESOURCE, withheldScopes.join(' '));
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}
