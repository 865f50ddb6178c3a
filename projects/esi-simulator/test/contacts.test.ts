import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onVirtualTime } from './virtual';

const CONTACTS = '/characters/1/contacts';

test("a write shows in one character's contacts at once, with new validators", () => {
  const { sim, get, json } = onVirtualTime();
  const before = get(CONTACTS);
  const add = (query: string) => sim.handle({ method: 'POST', url: CONTACTS + query, body: '[7]' });
  assert.deepEqual([add('').status, add('?standing=5').status], [400, 201]);
  const after = get(CONTACTS);
  assert.deepEqual(json(CONTACTS).at(-1), {
    contact_id: 7,
    contact_type: 'character',
    standing: 5,
  });
  assert.notEqual(after.headers['etag'], before.headers['etag']);
  assert.notEqual(after.headers['last-modified'], before.headers['last-modified']);
  assert.equal(json('/characters/2/contacts').length, 3);
  assert.equal(onVirtualTime().json(CONTACTS).length, 3);

  assert.equal(sim.handle({ method: 'DELETE', url: `${CONTACTS}?contact_ids=7,8` }).status, 204);
  assert.equal(get(CONTACTS).body, before.body);
});
