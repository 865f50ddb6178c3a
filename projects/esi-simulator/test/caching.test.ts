import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fixturesFolder, readRecordings } from '../src/node/fixtures';
import { onVirtualTime, secondsFromStart } from './virtual';

const dates = ({ headers }) =>
  ['last-modified', 'date', 'expires'].map((name) => secondsFromStart(headers[name]));

test('data changes once a window, and requests before Expires are marked', () => {
  const { sim, get, wait } = onVirtualTime({ windowSeconds: 3 });
  const first = get('/status');
  const conditional = { 'If-None-Match': first.headers.etag };
  assert.deepEqual(dates(first), [0, 0, 3]);
  wait(2);
  assert.equal(get('/status', conditional).status, 304);
  wait(5);
  const later = get('/status', conditional);
  assert.deepEqual([later.status, ...dates(later)], [200, 6, 7, 9]);
  assert.deepEqual(
    sim.requests().map(({ early }) => early),
    [false, true, false],
  );
});

test('frozen data outlasts its windows until it is changed', () => {
  const { sim, get, wait } = onVirtualTime({ windowSeconds: 3, frozen: true });
  const conditional = { 'If-None-Match': get('/v1/markets/prices/').headers.etag };
  wait(30);
  sim.change('/markets/prices', { atNextWindow: true });
  assert.equal(get('/markets/prices', conditional).status, 304);
  wait(3);
  assert.equal(get('/markets/prices', conditional).status, 200);
});

test('the seed decides the data', () => {
  const [one, again, two] = [1, 1, 2].map((seed) => onVirtualTime({ seed }).get('/status').body);
  assert.equal(one, again);
  assert.notEqual(one, two);
});

test('skew shifts the dates but not the log', () => {
  const { sim, get, wait } = onVirtualTime({ clockSkewSeconds: 600 });
  assert.deepEqual(dates(get('/status')), [600, 600, 630]);
  wait(30);
  get('/status');
  assert.equal(sim.requests()[1].early, false);
});

test('a stuck cache repeats one expired window until released', () => {
  const { sim, get, wait } = onVirtualTime({ expiredBySeconds: 10 });
  assert.deepEqual(dates(get('/status')), [-40, 0, -10]);
  wait(5);
  assert.deepEqual(dates(get('/status')), [-40, 5, -10]);
  sim.configure({ expiredBySeconds: 0 });
  assert.deepEqual(dates(get('/status')), [5, 5, 35]);
});

test('a 304 can omit its validators and lifetime', () => {
  const { get } = onVirtualTime({ omitOn304: ['etag', 'expires'], weakEtags: true });
  const { status, headers } = get('/status', { 'If-None-Match': get('/status').headers.etag });
  assert.deepEqual([status, headers.etag, headers.expires], [304, undefined, undefined]);
});

test('a defined route has its own headers and a body for each caller', () => {
  const { sim, get, json } = onVirtualTime();
  sim.defineRoute({ path: '/me', bodyByAuthorization: { a: 0, b: 2 }, headers: { Expires: null } });
  const { headers, body } = get('/me', { Authorization: 'a' });
  assert.deepEqual([body, headers['cache-control'], headers.expires], ['0', 'private', undefined]);
  assert.equal(json('/me', { Authorization: 'b' }), 2);
  assert.equal(get('/me').status, 401);
});

test('settings out of range are refused by name', () => {
  assert.throws(() => onVirtualTime({ windowSeconds: 0.5 }), /windowSeconds/);
  assert.throws(() => onVirtualTime({ orderPages: 401 }), /orderPages/);
});

test('replay shifts the dates together and keeps the rest', { skip: !fixturesFolder }, () => {
  const recordings = readRecordings();
  const { sim, get } = onVirtualTime({ recordings });
  for (const recording of recordings) {
    const replayed = get(recording.path);
    const shift = secondsFromStart(recording.headers.date);
    const shifted = dates(recording).map((seconds) => seconds - shift);
    const undated = { date: '', expires: '', 'last-modified': '' };
    assert.deepEqual(dates(replayed), shifted);
    assert.deepEqual({ ...replayed.headers, ...undated }, { ...recording.headers, ...undated });
    assert.equal(replayed.body, recording.body);

    const conditional = { 'If-None-Match': recording.headers.etag };
    assert.equal(get(recording.path, conditional).status, 304);
    sim.setBody(recording.path, [1]);
    assert.equal(get(recording.path, conditional).body, '[1]');
  }
});
