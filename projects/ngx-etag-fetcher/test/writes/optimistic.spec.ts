import { AuthProvider, optimisticUpdate, xPages } from 'ngx-etag-fetcher';
import { record, track } from '../support/record';
import { UserAuth } from '../support/test-auth';
import type { Reply } from '../support/virtual-backend';
import { API, type AppOptions, virtualApp } from '../support/virtual-world';
import { documentApp } from './document-server';

/** A watched list of letters, shown as one word. */
async function setUp(options?: AppOptions) {
  const app = await documentApp({ '/list': ['a'], '/list/1': { id: 1 } }, options);
  const convert = (letters: string[]) => letters.join('');
  const shown = record(app.client.watch('/list', { convert }).data$);
  await app.settle();
  const add = (letter: string, reply: Reply, update = (list: string[]) => [...list, letter]) => {
    app.server.faults.write.push(reply);
    return track(app.client.execute('/add', { optimistic: optimisticUpdate('/list', update) }));
  };
  return { ...app, shown, add };
}

describe('an optimistic update', () => {
  it("shows at once, and gives way to the server's answer with no flicker", async () => {
    const { shown, add, server, clock, settle } = await setUp();
    add('b', {});
    await clock.advance(0);
    expect(shown.last).toBe('ab');
    server.set('/list', ['a', 'B']);
    await settle();
    expect(shown.values).toEqual(['a', 'ab', 'aB']);
  });

  it('gives way to a 304 too', async () => {
    const { shown, add, settle } = await setUp();
    add('b', {});
    await settle();
    expect(shown.values).toEqual(['a', 'ab', 'a']);
  });

  it('is taken back when the write fails, even if it changed its argument', async () => {
    const { shown, add, server, settle } = await setUp();
    const write = add('b', { status: 403 }, (list) => (list.push('b'), list));
    await settle();
    expect(write.error.status).toBe(403);
    expect(shown.values).toEqual(['a', 'ab', 'a']);
    expect(server.log).toEqual(['GET /list', 'POST /add']);
  });

  it('is checked with the server when the write may have landed', async () => {
    const { shown, add, server, settle } = await setUp();
    add('b', { connection: 'drop' });
    server.set('/list', ['a', 'B']);
    await settle();
    expect(shown.values).toEqual(['a', 'ab', 'a', 'aB']);
  });

  it('is taken back alone, where several overlap', async () => {
    const { shown, add, server, clock } = await setUp();
    add('b', { status: 403, delayMs: 100 });
    add('c', { delayMs: 500 });
    server.set('/list', ['a', 'C']);
    await clock.advance(1000);
    expect(shown.values).toEqual(['a', 'ab', 'abc', 'ac', 'aC']);
  });

  it('runs each update once while nothing fails', async () => {
    const { add, settle } = await setUp();
    const update = jasmine.createSpy().and.returnValue(['x']);
    add('b', {}, update);
    add('c', {});
    await settle();
    expect(update).toHaveBeenCalledTimes(1);
  });

  it('is neither hidden nor doubled by an answer that arrives during the write', async () => {
    const { shown, add, server, client, clock } = await setUp();
    add('b', { delayMs: 500 });
    await clock.advance(50);
    server.set('/list', ['a', 'b']);
    client.invalidate('/list');
    await clock.advance(1000);
    expect(shown.values).toEqual(['a', 'ab']);
  });

  it('stays while the reload after a successful write fails', async () => {
    const { shown, add, server, clock, settle } = await setUp();
    spyOn(console, 'error');
    server.faults.read.push({ status: 503 });
    server.set('/list', ['a', 'B']);
    add('b', {});
    await settle();
    expect(shown.last).toBe('ab');
    await clock.advance(2000);
    expect(shown.last).toBe('aB');
  });

  it('leaves the routes below its URL alone', async () => {
    const { add, client, settle } = await setUp();
    const row = record(client.watch('/list/1').data$);
    await settle();
    const write = add('b', {});
    await settle();
    expect([write.error, row.values]).toEqual([undefined, [{ id: 1 }]]);
  });

  it("does not reach another user's entry", async () => {
    const providers = [{ provide: AuthProvider, useValue: new UserAuth('ann') }];
    const { add, client, settle } = await setUp({ providers });
    const other = record(client.watch('/list', { auth: new UserAuth('bob') }).data$);
    await settle();
    add('b', {});
    await settle();
    expect(other.values).toEqual([['a']]);
  });

  it('stops the write, and shows nothing, if it throws or returns nothing', async () => {
    const { shown, add, server, settle } = await setUp();
    const writes = [add('b', {}, () => JSON.parse('{')), add('c', {}, () => undefined!)];
    await settle();
    expect(writes.map(({ error }) => error.kind)).toEqual(['request', 'request']);
    expect(writes[1].error.message).toContain('must return the new body');
    expect([shown.values, server.log]).toEqual([['a'], ['GET /list']]);
  });

  it('edits a paged list as one array', async () => {
    const { client, sim, clock } = await virtualApp();
    sim.defineRoute({ path: '/rows', pages: [[1, 2], [3]] });
    const rows = record(client.watch(`${API}/rows`, { pages: xPages() }).data$);
    await clock.advance(200);
    const optimistic = optimisticUpdate<number[]>(`${API}/rows`, (all) => all.slice(1));
    track(client.execute(`${API}/missing`, { optimistic }));
    await clock.advance(200);
    expect(rows.values).toEqual([
      [1, 2, 3],
      [2, 3],
      [1, 2, 3],
    ]);
  });
});
