import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startSimulator, type ServerOptions } from '../src/node/server';
import { onVirtualTime } from './virtual';

async function start(t: TestContext, options?: ServerOptions) {
  const sim = await startSimulator(options);
  t.after(() => sim.close());
  const post = (path: string, body: unknown, headers = {}) =>
    fetch(sim.url + path, { method: 'POST', body: JSON.stringify(body), headers });
  return { sim, post, get: (path: string, init?: RequestInit) => fetch(sim.url + path, init) };
}

test('controls work over HTTP, but not from a foreign page', async (t) => {
  const { get, post } = await start(t);
  await post('/__control/addFault', [{ status: 429, headers: { 'Retry-After': '7' }, count: 1 }]);
  const refused = await get('/status');
  assert.deepEqual([refused.status, refused.headers.get('retry-after')], [429, '7']);
  assert.equal((await get('/status')).status, 200);
  assert.equal((await post('/__control/close', [])).status, 400);
  assert.equal((await post('/__control/log', [], { origin: 'https://app.test' })).status, 403);
});

test('spoilt bodies do not parse, and an outage fails until it ends', async (t) => {
  const { sim, get } = await start(t);
  for (const body of ['truncated', 'not-json'] as const) {
    sim.addFault({ body, count: 1 });
    await assert.rejects((await get('/characters/1/wallet')).json(), SyntaxError);
  }
  sim.configure({ outage: true });
  await assert.rejects(get('/status'));
  sim.configure({ outage: false });
  assert.equal((await get('/status')).status, 200);
});

test('the log shows that a client gave up on a hung request', { timeout: 10_000 }, async (t) => {
  const { sim, get } = await start(t);
  sim.addFault({ connection: 'hang' });
  const abort = new AbortController();
  const hung = get('/status', { signal: abort.signal });
  while (sim.requests().length === 0) await sleep(5, null, { signal: t.signal });
  abort.abort();
  await assert.rejects(hung);
  while (!sim.requests()[0].aborted) await sleep(5, null, { signal: t.signal });
  assert.equal(sim.requests()[0].status, 0);
});

test('one unknown or repeated id fails a batch of names', async (t) => {
  const { post } = await start(t);
  const [named] = await (await post('/universe/names', [34])).json();
  assert.deepEqual([named.id, named.category], [34, 'inventory_type']);
  assert.equal((await post('/universe/names', [34, 999_999_999])).status, 404);
  assert.equal((await post('/universe/names', [34, 34])).status, 400);
});

test('faults strike by path and query, or at a seeded rate', () => {
  const { sim, get } = onVirtualTime({ pageSize: 1 });
  sim.addFault({ path: '/markets/*/orders?page=2', status: 503 });
  sim.addFault({ path: '/status', status: 500, rate: 0.2 });
  const statuses = [1, 2].map((page) => get(`/markets/1/orders?page=${page}`).status);
  assert.deepEqual(statuses, [200, 503]);
  const failures = Array.from({ length: 1000 }).filter(() => get('/status').status === 500).length;
  assert.ok(failures > 150 && failures < 250, `${failures} failures`);
});

test('a gate sees the route and can refuse the request', () => {
  const { get } = onVirtualTime({
    gates: [({ route }, next) => (route?.scope ? { status: 401, headers: {}, body: '' } : next())],
  });
  assert.deepEqual([get('/characters/1/assets').status, get('/status').status], [401, 200]);
});
