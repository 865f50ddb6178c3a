import { cursor, fromId, linkHeader } from 'ngx-etag-fetcher';
import { listApp } from '../support/list-app';
import { record } from '../support/record';
import { API, virtualApp } from '../support/virtual-world';

describe('fromId', () => {
  it('stops at the first known row, and keeps what the server has dropped', async () => {
    const { clock, server, ids, takeQueries } = await listApp('inclusive', 5, { pages: fromId() });
    await clock.advance(1000);
    expect(takeQueries()).toEqual(['', 'from_id=3', 'from_id=1']);
    server.change(
      (rows) => rows.splice(0, 4) && rows.push(...[0, 0, 0, 0].map(() => server.newRow())),
    );
    await clock.advance(11_000);
    expect([ids(), takeQueries()]).toEqual([
      [9, 8, 7, 6, 5, 4, 3, 2, 1],
      ['', 'from_id=7'],
    ]);
    await clock.advance(10_000);
    expect(takeQueries()).toEqual(['']);
  });

  it('goes on from the last row when it pages forwards', async () => {
    const { clock, server, ids, takeQueries } = await listApp('forward', 4, {
      pages: fromId({ direction: 'forward' }),
    });
    await clock.advance(1000);
    takeQueries();
    server.change((rows) => rows.push(server.newRow()));
    await clock.advance(11_000);
    expect([ids(), takeQueries()]).toEqual([
      [1, 2, 3, 4, 5],
      ['from_id=4', 'from_id=5'],
    ]);
  });

  it('caps the backfill, but leaves no gap behind new rows', async () => {
    const { clock, server, ids, fetcher } = await listApp('backward', 5, {
      pages: fromId({ initialPages: 1 }),
    });
    await clock.advance(1000);
    server.change((rows) => rows.push(...[0, 0, 0, 0].map(() => server.newRow())));
    await clock.advance(11_000);
    expect([ids(), fetcher.hasMore]).toEqual([[9, 8, 7, 6, 5, 4, 3], true]);
    for (let call = 0; call < 2; call++) {
      void fetcher.loadMore();
      await clock.advance(100);
    }
    expect([ids().length, fetcher.hasMore]).toEqual([9, false]);
  });

  it('reads the loaded range again for rows that change or vanish, and no further', async () => {
    const { clock, server, ids, data } = await listApp('backward', 30, {
      pages: fromId({ reread: true, initialPages: 2 }),
    });
    await clock.advance(1000);
    server.change((rows) => rows.splice(26, 2, server.newRow(27)) && rows.push(server.newRow()));
    await clock.advance(11_000);
    expect([ids(), data.last[3]]).toEqual([[31, 30, 29, 27, 26, 25], server.rows[26]]);
    server.change((rows) => rows.splice(24, 1));
    await clock.advance(11_000);
    expect(ids().slice(0, 6)).toEqual([31, 30, 29, 27, 26, 24]);
    expect(ids().length).toBeLessThanOrEqual(9);
  });

  it('takes bare numbers as their own ids', async () => {
    const { clock, client } = await virtualApp();
    const data = record(
      client.watch<number[]>(`${API}/wars`, { pages: fromId({ param: 'max_war_id' }) }).data$,
    );
    await clock.advance(1000);
    expect(new Set(data.last).size).toBe(4500);
  });

  it('names a parameter that the server ignores, and a missing id', async () => {
    for (const [options, message] of [
      [{ param: 'since' }, /loop: since=/],
      [{ id: 'key' }, /no id in "key"/],
    ] as const) {
      const { clock, errors } = await listApp('backward', 9, { pages: fromId(options) });
      await clock.advance(100);
      expect(errors.last!.message).toMatch(message);
    }
  });

  it('keeps no row in its history that the converter refused', async () => {
    const convertItem = (row: any) => (row.version.toFixed(), row);
    const { clock, server, ids, errors } = await listApp('backward', 2, {
      pages: fromId(),
      convertItem,
    });
    await clock.advance(1000);
    server.change((rows) => rows.splice(0, 1) && rows.push({ id: 3 } as any));
    await clock.advance(15_000);
    expect([ids(), errors.last!.kind]).toEqual([[2, 1], 'convert']);
    server.change((rows) => (rows[1] = server.newRow()));
    await clock.advance(15_000);
    expect([ids(), errors.last]).toEqual([[3, 2, 1], undefined]);
  });
});

describe('cursor', () => {
  it('lets a duplicate from before lose, and one from after win', async () => {
    const { clock, server, data } = await listApp('cursor', 0, { pages: cursor() });
    const script: Record<string, unknown> = {
      '': {
        jobs: [
          { id: 1, version: 2 },
          { id: 2, version: 2 },
        ],
        cursor: { before: 'a&b', after: 'c' },
      },
      '?before=a%26b': {
        jobs: [
          { id: 1, version: 1 },
          { id: 3, version: 1 },
        ],
        cursor: { before: 'z' },
      },
      '?after=c': { jobs: [{ id: 2, version: 3 }], cursor: { after: 'd' } },
    };
    server.onRequest = ({ search }) => ({ body: JSON.stringify(script[search] ?? { jobs: [] }) });
    await clock.advance(1000);
    expect(data.values).toEqual([
      [
        { id: 1, version: 2 },
        { id: 2, version: 3 },
        { id: 3, version: 1 },
      ],
    ]);
  });

  it('polls from the saved cursor, and loads older rows on demand', async () => {
    const { clock, server, ids, fetcher, takeQueries } = await listApp('cursor', 6, {
      pages: cursor({ initialPages: 1 }),
    });
    await clock.advance(1000);
    server.change((rows) => rows.push(server.newRow()));
    await clock.advance(22_000);
    expect(takeQueries()).toEqual(['', 'after=6', 'after=7', 'after=7']);
    void fetcher.loadMore();
    await clock.advance(100);
    expect(ids()).toEqual([7, 4, 5, 6, 1, 2, 3]);
  });

  it('names a cursor that loops', async () => {
    const { clock, server, errors, takeQueries } = await listApp('cursor', 0, { pages: cursor() });
    server.onRequest = ({ search }) => ({
      body: JSON.stringify({
        jobs: [{ id: 1 }],
        cursor: { before: search.endsWith('a') ? 'b' : 'a' },
      }),
    });
    await clock.advance(500);
    expect([errors.last!.message, takeQueries().length]).toEqual([
      jasmine.stringContaining('cursor loops'),
      3,
    ]);
  });
});

describe('linkHeader', () => {
  it('takes its total from the last link, and loads on demand', async () => {
    const all = await listApp('link', 8, { pages: linkHeader({ id: 'id' }) });
    const progress = record(all.fetcher.progress$);
    await all.clock.advance(1000);
    expect(progress.values).toContain({ done: 1, total: 3 });
    const { clock, fetcher, ids, takeQueries } = await listApp('link', 8, {
      pages: linkHeader({ id: 'id', initialPages: 1 }),
    });
    await clock.advance(100);
    void fetcher.loadMore();
    await clock.advance(100);
    expect([ids().length, fetcher.hasMore, takeQueries()]).toEqual([6, true, ['', 'page=2']]);
  });

  for (const [link, message] of [
    ['</list?page=1>; rel=next', /links loop/],
    ['<https://other.test/list>; rel=next', /leads to https:\/\/other.test/],
    ['<//other.test/list>; rel=next', /leads to/],
    ['<http://>; rel=next', /not a URL/],
  ] as const) {
    it(`refuses ${link}`, async () => {
      const { clock, server, errors, backend } = await listApp('link', 0, { pages: linkHeader() });
      server.onRequest = () => ({ body: '[1]', headers: { link } });
      await clock.advance(500);
      expect(errors.last!.message).toMatch(message);
      expect(backend.sent.every(({ request }) => request.url.startsWith('/list'))).toBeTrue();
    });
  }
});
