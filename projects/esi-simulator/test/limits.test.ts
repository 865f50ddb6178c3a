import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onVirtualTime } from './virtual';

const WALLET = '/characters/1/wallet';

function bearer(claims: object) {
  return {
    authorization: `Bearer e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.x`,
  };
}

test('limits are off until they are switched on', () => {
  const { sim, get } = onVirtualTime();
  assert.equal(get('/status').headers['x-ratelimit-group'], undefined);
  sim.configure({ limits: true });
  const { headers } = get('/status');
  assert.deepEqual(
    ['group', 'limit', 'remaining', 'used'].map((name) => headers[`x-ratelimit-${name}`]),
    ['status', '600/15m', '598', '2'],
  );
  assert.equal(headers['x-esi-error-limit-remain'], undefined);
});

test('a request costs by its status', () => {
  const { sim, get } = onVirtualTime({ limits: true, bucketGroup: 'all', bucketSeconds: 3600 });
  const costs = [200, 304, 404, 429, 503].map((status) => {
    sim.defineRoute({ path: `/${status}`, status, body: 1 });
    return get(`/${status}`).headers['x-ratelimit-used'];
  });
  assert.deepEqual(costs, ['2', '1', '5', '0', '0']);
  const { headers } = get('/200');
  assert.deepEqual(
    [headers['x-ratelimit-limit'], headers['x-ratelimit-remaining']],
    ['150/1h', '140'],
  );
});

test('tokens return one window after they were spent, as Retry-After says', () => {
  const { get, wait } = onVirtualTime({ limits: true, bucketTokens: 4 });
  get('/status');
  wait(100);
  get('/status');
  const refused = get('/status');
  assert.deepEqual([refused.status, refused.headers['retry-after']], [429, '800']);
  wait(799);
  assert.equal(get('/status').status, 429);
  wait(1);
  assert.deepEqual([get('/status').status, get('/status').status], [200, 429]);
});

test('a bucket belongs to a group and a character, whatever the token', () => {
  const { sim, get } = onVirtualTime({ limits: true });
  sim.drain(WALLET, bearer({ sub: 'a', jti: 1 }));
  assert.equal(get(`${WALLET}/transactions`, bearer({ sub: 'a', jti: 2 })).status, 429);
  assert.equal(get('/characters/1/mail', bearer({ sub: 'a' })).status, 200);
  assert.equal(get(WALLET, bearer({ sub: 'b' })).status, 200);
  sim.refill();
  assert.equal(get(WALLET, bearer({ sub: 'a' })).status, 200);
});

test('after 100 errors every route answers 420 until the minute ends', () => {
  const { get, wait } = onVirtualTime({ limits: true });
  wait(20);
  for (let count = 0; count < 99; count++) get('/nothing');
  assert.equal(get('/markets/prices').headers['x-esi-error-limit-remain'], '1');
  assert.equal(get('/nothing').status, 404);
  const refused = get('/status');
  assert.deepEqual([refused.status, refused.headers['x-esi-error-limit-reset']], [420, '40']);
  wait(40);
  assert.equal(get('/status').status, 200);
});
