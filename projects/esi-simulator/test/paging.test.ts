import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onVirtualTime } from './virtual';

const ORDERS = '/markets/10000002/orders';
const walk = (get, pages: number) =>
  Array.from({ length: pages }, (_, index) => get(`${ORDERS}?order_type=all&page=${index + 1}`));

test('an order book has 100 pages of 1,000 distinct orders', () => {
  const pages = walk(onVirtualTime().get, 101);
  assert.equal(pages.pop().status, 404);
  const ids = pages.flatMap(({ body }) => JSON.parse(body).map((order) => order.order_id));
  assert.deepEqual([pages[0].headers['x-pages'], new Set(ids).size], ['100', 100_000]);
});

test('a change touches exactly the number of pages asked for', () => {
  const { sim, get } = onVirtualTime({ pageSize: 5 });
  for (const pages of [0, 1, 5, 33, 100]) {
    const before = walk(get, 100);
    sim.change(ORDERS, { pages });
    const changed = walk(get, 100).filter(
      (page, i) => page.headers.etag !== before[i].headers.etag,
    );
    assert.equal(changed.length, pages);
  }
});

test('a list can shrink and become empty', () => {
  const { sim, get, json } = onVirtualTime({ pageSize: 10 });
  sim.change(ORDERS, { rows: 25 });
  assert.equal(json(`${ORDERS}?page=3`).length, 5);
  sim.change(ORDERS, { rows: 0 });
  assert.deepEqual([get(ORDERS).body, get(ORDERS).headers['x-pages']], ['[]', '1']);
});

test('a turnover in mid-walk shows in Last-Modified, even within one second', () => {
  const { sim, get } = onVirtualTime({ pageSize: 10 });
  sim.change(ORDERS, { afterRequests: 2 });
  const stamps = walk(get, 4).map(({ headers }) => headers['last-modified']);
  assert.deepEqual(
    stamps.map((stamp) => stamp === stamps[0]),
    [true, true, false, false],
  );
});

test('pages can share one ETag, which still follows the data', () => {
  const { sim, get } = onVirtualTime({ pageSize: 10, sameEtagOnAllPages: true });
  const before = walk(get, 3);
  sim.change(ORDERS, { pages: 1 });
  assert.equal(new Set([...before, ...walk(get, 3)].map(({ headers }) => headers.etag)).size, 2);
});

test('from_id includes its record, and the other ids exclude theirs', () => {
  const { json } = onVirtualTime({ pageSize: 3 });
  const lists = [
    ['/characters/1/wallet/transactions', 'from_id', 'transaction_id', [0, -1, -2]],
    ['/characters/1/mail', 'last_mail_id', 'mail_id', [-1, -2, -3]],
    ['/characters/1/calendar', 'from_event', 'event_id', [1, 2, 3]],
    ['/wars', 'max_war_id', '', [-1, -2, -3]],
  ] as const;
  for (const [path, parameter, key, expected] of lists) {
    const ids = (url: string) => json(url).map((row) => row[key] ?? row);
    const last = ids(path).at(-1);
    const offsets = ids(`${path}?${parameter}=${last}`).map((id) => id - last);
    assert.deepEqual(offsets, expected);
  }
});

test('cursors reach every job, then only what changed', () => {
  const { sim, json } = onVirtualTime();
  const first = json('/freelance-jobs');
  const ids = [];
  for (let page = first; page.cursor; page = json(`/freelance-jobs?before=${page.cursor.before}`)) {
    ids.push(...page.freelance_jobs.map((job) => job.id));
  }
  assert.deepEqual([ids.length, new Set(ids).size], [45, 45]);
  sim.change('/freelance-jobs');
  const changed = json(`/freelance-jobs?after=${first.cursor.after}`).freelance_jobs;
  assert.deepEqual(
    changed.map((job) => ids.includes(job.id)),
    [true, false],
  );
});
