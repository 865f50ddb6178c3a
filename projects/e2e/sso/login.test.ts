import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import {
  accountsOf,
  ASSETS,
  errorOf,
  eventually,
  FIRST,
  get,
  reload,
  SECOND,
  started,
  startWorld,
  storageOf,
  until,
  WALLET,
} from './harness';

const HOUR = 3_600_000;
const first = { id: `${FIRST.id}`, name: FIRST.name, scopes: [WALLET], needsLogin: false };

test('a login uses PKCE and no secret, and returns to its page with no code', async (t) => {
  const { open, answer, context, site, sso, wallet, logs } = await startWorld(t);
  const sent: { url: URL; body: URLSearchParams }[] = [];
  context.on('request', (request) =>
    sent.push({ url: new URL(request.url()), body: new URLSearchParams(request.postData() ?? '') }),
  );
  const page = await open('/reports?year=3#top');
  await page.evaluate(() => void app.sso.login());
  await page.getByRole('button', { name: 'Deny' }).waitFor();
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve('axe-core') });
  assert.deepEqual(await page.evaluate('axe.run().then(({ violations }) => violations)'), []);
  await answer(page, FIRST);

  assert.equal(page.url(), `${site}/reports?year=3#top`);
  assert.deepEqual(await accountsOf(page), [first]);
  assert.equal(typeof (await get(page, wallet())).body, 'number');
  const at = (path: string) => sent.find(({ url }) => url.href.startsWith(sso.url + path))!;
  assert.equal(at('/v2/oauth/authorize').url.searchParams.get('code_challenge_method'), 'S256');
  assert.deepEqual([...at('/v2/oauth/token').body.keys()].sort(), [
    'client_id',
    'code',
    'code_verifier',
    'grant_type',
    'redirect_uri',
  ]);
  assert.ok(at('/oauth/jwks'));
  assert.equal(at('/.well-known'), undefined);
  assert.doesNotMatch((await storageOf(page))['web']!, /verifier/);
  assert.deepEqual(await accountsOf(await reload(page)), [first]);
  assert.deepEqual(
    logs.filter((line) => !line.includes('development mode')),
    [],
  );
});

test('a wrong state, a reused callback and a denied consent give an error and no login', async (t) => {
  const { open, login, context, site, sso } = await startWorld(t);
  let callback = '';
  context.on('request', (request) => {
    if (request.url().startsWith(`${site}/callback?code`)) callback = request.url();
  });
  const page = await login(await open('/start'), 'Deny');
  assert.deepEqual(await errorOf(page), { kind: 'denied', message: 'Consent was denied' });
  assert.equal(page.url(), `${site}/start`);
  assert.deepEqual(await accountsOf(page), []);

  // A sound code comes back, but with another state than the one that this tab made.
  const authorize = page.waitForRequest(/authorize/);
  await page.evaluate(() => void app.sso.login());
  const forged = new URL((await authorize).url());
  forged.searchParams.set('state', 'other');
  await page.getByRole('button', { name: 'Deny' }).waitFor();
  await page.goto(forged.href);
  await page.getByRole('button', { name: FIRST.name }).click();
  assert.match((await errorOf(await started(page))).message, /state is wrong/);
  assert.equal(page.url(), `${site}/`);
  assert.deepEqual(await accountsOf(page), []);
  assert.equal(sso.tokenRequests().length, 0);

  await login(page, FIRST);
  await page.goto(callback);
  assert.match((await errorOf(await started(page))).message, /used before/);
  // Had the code been sent again, the server would have revoked the login that it gave.
  assert.equal(sso.tokenRequests().length, 1);
  assert.equal(await page.evaluate(() => app.sso.logout()), true);
  await page.goto(callback);
  assert.equal((await errorOf(await started(page))).kind, 'state');
  assert.deepEqual(await accountsOf(page), []);
});

test('a token with a wrong signature, issuer, audience, expiry or subject is refused', async (t) => {
  const { open, login, sso } = await startWorld(t);
  const now = Math.floor(Date.now() / 1000);
  const page = await open();
  for (const [settings, message] of [
    [{ wrongSignature: true }, /signature/],
    [{ claims: { iss: `${sso.url}.example` } }, /issuer/],
    [{ claims: { aud: ['another-app', 'EVE Online'] } }, /audience does not include "demo"/],
    [{ claims: { aud: 'demo' } }, /audience does not include "EVE Online"/],
    [{ claims: { iat: now - 1500, exp: now - 300 }, exposeDate: true }, /expired/],
    [{ claims: { sub: 'CORPORATION:EVE:1' } }, /not a character/],
  ] as const) {
    sso.configure({ wrongSignature: false, ...settings });
    const error = await errorOf(await login(page));
    assert.equal(error.kind, 'token');
    assert.match(error.message, message);
    assert.deepEqual(await accountsOf(page), []);
  }
  const stored = JSON.stringify(await storageOf(page));
  assert.ok(!sso.issuedTokens().some((token) => stored.includes(token)));
});

test('scp may be absent, a string or an array, and each account has its own', async (t) => {
  const { open, login, sim, sso } = await startWorld(t);
  const page = await login(await open(), FIRST, { scopes: [] });
  await login(page, SECOND, { scopes: [WALLET, ASSETS] });
  const scopes = async () => (await accountsOf(page)).map((account) => account.scopes);
  assert.deepEqual(await scopes(), [[], [WALLET, ASSETS]]);
  await login(page, FIRST);
  assert.deepEqual(await scopes(), [[WALLET], [WALLET, ASSETS]]);
  const claims = sso
    .issuedTokens()
    .filter((token) => token.includes('.'))
    .map((token) => JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString()));
  assert.deepEqual(
    claims.map(({ scp, exp, iat }) => [scp, exp - iat]),
    [undefined, [WALLET, ASSETS], WALLET].map((scp) => [scp, 1200]),
  );

  // The simulator's gate.
  assert.deepEqual(await get(page, `${sim.url}/characters/${FIRST.id}/assets`), { error: 403 });
  assert.deepEqual(await get(page, `${sim.url}/characters/${SECOND.id}/wallet`), { error: 403 });
  const url = `${sim.url}/characters/${FIRST.id}/wallet`;
  assert.equal((await fetch(url)).status, 401);
  assert.equal((await fetch(url, { headers: { authorization: 'Bearer a.b.c' } })).status, 401);
  assert.equal(sso.tokenRequests().length, 3);
});

test('every spelling of the issuer is accepted, on a clock that is a day fast', async (t) => {
  const { openAs, sso, wallet, refreshes } = await startWorld(t, { skew: 24 * HOUR });
  const page = await openAs(FIRST);
  assert.ok((await get(page, wallet())).body);
  assert.equal(refreshes().length, 0);
  const { host } = new URL(sso.url);
  for (const iss of [`${sso.url}/`, host, `${host}/`]) {
    sso.configure({ claims: { iss } });
    sso.expireTokens();
    assert.ok((await get(page, wallet())).body, iss);
  }
  assert.equal(refreshes().length, 3);
});

for (const openIdDiscovery of [false, true]) {
  const path = openIdDiscovery ? 'openid-configuration' : 'oauth-authorization-server';
  test(`another provider is found at ${path}, and its ID token names the account`, async (t) => {
    const { open, login, sso, wallet, context } = await startWorld(t, {
      sso: { openIdDiscovery, wrongSignature: true },
      app: { generic: true },
      config: { scopes: ['openid', WALLET] },
      skew: openIdDiscovery ? 5 * HOUR : -5 * HOUR,
    });
    const found = new Set<string>();
    context.on('response', (response) => {
      if (response.ok() && response.url().includes('.well-known')) found.add(response.url());
    });
    const page = await login(await open());
    assert.match((await errorOf(page)).message, /signature/);
    sso.configure({ wrongSignature: false });
    await login(page);
    assert.deepEqual(await accountsOf(page), [
      { ...first, id: `CHARACTER:EVE:${FIRST.id}`, scopes: ['openid', WALLET] },
    ]);
    sso.expireTokens();
    assert.ok((await get(page, wallet())).body);
    assert.deepEqual([...found], [`${sso.url}/.well-known/${path}`]);
  });
}

test('with endpoints alone and nobody named, each login replaces the last', async (t) => {
  const { context, open, login, sso, wallet } = await startWorld(t, {
    app: { generic: true, persist: true },
  });
  const endpoints = {
    authorization: `${sso.url}/v2/oauth/authorize`,
    token: `${sso.url}/v2/oauth/token`,
  };
  await context.addInitScript(
    `Object.assign(options.config, { issuer: undefined, endpoints: ${JSON.stringify(endpoints)} })`,
  );
  const page = await login(await open(), FIRST);
  const [before] = await accountsOf(page);
  const isCached = async () => JSON.stringify(await storageOf(page)).includes(wallet(FIRST));
  await page.evaluate((url) => app.client.watch(url).fetch(), wallet(FIRST));
  await eventually(isCached);
  const [after, ...others] = await accountsOf(await login(page, SECOND));
  await eventually(async () => !(await isCached()));
  assert.notEqual(after.id, before.id);
  assert.deepEqual([after.scopes, others], [[WALLET], []]);
  sso.expireTokens();
  assert.ok((await get(page, wallet(SECOND))).body);
  assert.equal(await page.evaluate(() => app.sso.logout()), false);
  assert.deepEqual(await accountsOf(page), []);
});

test('the guard logs in and comes back, and never goes round in circles', async (t) => {
  const { context, answer, site, sso } = await startWorld(t, { config: { scopes: [ASSETS] } });
  const page = await context.newPage();
  await page.goto(`${site}/wallet?tab=2`, { waitUntil: 'commit' });
  await answer(page, 'Deny');
  await page.getByRole('alert').getByText('Consent was denied').waitFor();
  await until(page, () => location.pathname === '/');

  sso.configure({ withheldScopes: [WALLET] });
  await page.getByRole('link', { name: 'Open wallet' }).click();
  await answer(page, FIRST);
  await page.getByRole('alert').getByText(`did not grant ${WALLET}`).waitFor();

  sso.configure({ withheldScopes: [] });
  await page.goto(`${site}/wallet?tab=2`, { waitUntil: 'commit' });
  await answer(page, FIRST);
  await page.locator('output').getByText(/\d/).waitFor();
  assert.equal(page.url(), `${site}/wallet?tab=2`);
  assert.deepEqual((await accountsOf(page))[0].scopes, [ASSETS, WALLET]);
});
