import { cursor, fromId, indexById, linkHeader, pagingStrategy, xPages } from 'ngx-etag-fetcher';
import { listApp } from '../support/list-app';
import { ListServer, type Row } from '../support/list-server';
import { record, track } from '../support/record';
import { scriptedApp } from '../support/scripted-server';
import { virtualApp } from '../support/virtual-world';

const idsOf = (rows: readonly { id: number }[] | undefined) => rows?.map(({ id }) => id);

describe('an index', () => {
  it('keeps the rows and the order of a paged list that convert has sorted', async () => {
    const { fetcher, clock, server } = await listApp('shared stamp', 9, {
      pages: xPages(),
      convert: (rows) => rows.sort((a, b) => b.id - a.id),
    });
    const items = record(indexById(fetcher, 'id').items$);
    const sorted = [9, 8, 7, 6, 5, 4, 3, 2, 1];
    await clock.advance(1000);
    expect(idsOf(items.last)).toEqual(sorted);
    server.change((rows) => (rows[0] = server.newRow(1)));
    await clock.advance(11_000);
    expect(idsOf(items.last)!.join()).toBe(sorted.join());
    expect(idsOf(fetcher.getValue())!.join()).toBe(sorted.join());
  });

  it("does not undo a change that the fetcher's isEqual has seen", async () => {
    class Order {
      readonly id: number;
      readonly #price: number;
      constructor({ id, price }: { id: number; price: number }) {
        this.id = id;
        this.#price = price;
      }
      get price() {
        return this.#price;
      }
    }
    const { client, clock, state } = await scriptedApp();
    state.value = [{ id: 1, price: 5 }];
    const fetcher = client.watch<Order[], Order[], { id: number; price: number }>('/a', {
      convertItem: (row) => new Order(row),
      isEqual: () => false,
    });
    record(indexById(fetcher, 'id').items$);
    await clock.advance(100);
    state.value = [{ id: 1, price: 6 }];
    await clock.advance(11_000);
    expect(fetcher.getValue()![0]!.price).toBe(6);
  });
});

describe('a list whose rows rest', () => {
  it('is emitted although each envelope has a new request id', async () => {
    let requests = 0;
    const { client, clock } = await virtualApp({
      server: ({ url }) => ({
        headers: { 'x-pages': '2', 'cache-control': 'max-age=60' },
        body: JSON.stringify({ data: [{ id: +url.at(-1)! }], request_id: ++requests }),
      }),
    });
    const state = record(client.watch<Row[]>('/list', { pages: xPages() }).state$);
    await clock.advance(30_000);
    expect(state.last.error?.message).toBeUndefined();
    expect(idsOf(state.last.value)).toEqual([1, 2]);
  });

  it('is emitted although each next link has a new token', async () => {
    let tokens = 0;
    const { client, clock } = await virtualApp({
      server: ({ url }) =>
        url.includes('after')
          ? { body: '[{"id":2}]' }
          : { body: '[{"id":1}]', headers: { link: `</list?after=${++tokens}>; rel="next"` } },
    });
    const state = record(client.watch<Row[]>('/list', { pages: linkHeader() }).state$);
    await clock.advance(30_000);
    expect(state.last.error?.message).toBeUndefined();
    expect(idsOf(state.last.value)).toEqual([1, 2]);
  });
});

describe('a walk', () => {
  for (const how of ['refresh()', 'a new subscription']) {
    it(`is not begun again by ${how} before a page's Retry-After`, async () => {
      const app = await listApp('shared stamp', 6, { pages: xPages() });
      app.server.onRequest = ({ search }) =>
        search === '?page=2' ? { status: 429, headers: { 'retry-after': '25' } } : undefined;
      await app.clock.advance(1000);
      app.takeQueries();
      if (how === 'refresh()') {
        track(app.fetcher.refresh());
      } else {
        app.data.stop();
        record(app.fetcher.data$);
      }
      await app.clock.advance(1000);
      expect(app.takeQueries()).toEqual([]);
    });
  }
});

describe('loading on demand', () => {
  it('works without a subscriber where the server says no-store', async () => {
    const { client, clock, backend } = await virtualApp();
    const server = new ListServer('link', clock, 6);
    backend.server = (request) => {
      const reply = server.handle(request);
      return { ...reply, headers: { ...reply.headers, 'cache-control': 'no-store' } };
    };
    const list = client.watch<Row[]>('/list', { pages: linkHeader({ initialPages: 1, id: 'id' }) });
    track(list.fetch());
    await clock.advance(1000);
    expect(list.hasMore).toBeTrue();
    const more = track(list.loadMore());
    await clock.advance(1000);
    expect(more.value!.length).toBe(6);
  });

  it('with reread does not take a page more for each new row', async () => {
    const { server, clock, data, takeQueries } = await listApp('backward', 1000, {
      pages: fromId({ reread: true, initialPages: 1 }),
    });
    server.pageSize = 50;
    await clock.advance(1000);
    for (let mails = 0; mails < 10; mails++) {
      server.change((rows) => rows.push(server.newRow()));
      takeQueries();
      await clock.advance(10_700);
    }
    expect(data.last.length).toBeLessThanOrEqual(100);
    expect(takeQueries().length).toBeLessThanOrEqual(2);
  });
});

describe('a list with a history', () => {
  it("keeps it although another fetcher's converter throws", async () => {
    const { client, server, clock, ids } = await listApp('backward', 3, { pages: fromId() });
    const convert = (): Row[] => {
      throw new Error('not for me');
    };
    record(client.watch<Row[]>('/list', { pages: fromId(), convert }).state$);
    await clock.advance(500);
    server.change((rows) => (rows.shift(), rows.push(server.newRow())));
    await clock.advance(30_000);
    expect(ids()).toEqual([4, 3, 2, 1]);
  });

  it('starts over once the server refuses its saved cursor', async () => {
    const { server, clock, errors, ids } = await listApp('cursor', 3, { pages: cursor() });
    await clock.advance(1000);
    server.change((rows) => rows.push(server.newRow()));
    server.onRequest = ({ search }) => (search === '?after=3' ? { status: 410 } : undefined);
    await clock.advance(11_000);
    expect([ids().sort(), errors.values]).toEqual([[1, 2, 3, 4], [undefined]]);
  });

  it('can have as many runs of rows as a week of polls leaves', async () => {
    const { client, clock } = await scriptedApp();
    const pages = pagingStrategy('runs', async (walk) => {
      await walk.get(walk.url);
      return { pages: Array.from({ length: 200_000 }, (_, id) => [id]) };
    });
    const answer = track(client.watch<number[]>('/a', { pages }).fetch());
    await clock.advance(100);
    expect(answer.value!.length).toBe(200_000);
  });
});
