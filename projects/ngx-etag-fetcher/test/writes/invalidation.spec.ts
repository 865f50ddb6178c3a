import type { EntryMatch } from 'ngx-etag-fetcher';
import { record } from '../support/record';
import { documentApp } from './document-server';

describe('matching entries', () => {
  const urls = [
    '/users',
    '/users/1',
    '/users/1?b=2&a=1',
    '/users/10',
    '/users?token=s',
    'https://other.test/users',
  ];
  const cases: [EntryMatch | EntryMatch[], number[]][] = [
    ['/users', [0, 1, 2, 3, 4]],
    ['/users/', [0, 1, 2, 3, 4]],
    [`${location.origin}/users/1`, [1, 2]],
    ['/users/1?b=2', [2]],
    ['/users/1?b=3', []],
    ['/users?token=s', [4]],
    ['/user', []],
    ['https://other.test', [5]],
    ['https://other.te', []],
    [{ key: 'ten' }, [3]],
    [({ url }) => url.endsWith('?a=1&b=2'), [2]],
    [
      [{ key: 'ten' }, 'https://other.test/users'],
      [3, 5],
    ],
    [[], []],
  ];
  for (const [match, expected] of cases) {
    const name = JSON.stringify(match)?.replace(location.origin, '<origin>') ?? 'a predicate';
    it(`by ${name}`, async () => {
      const { client, server, settle } = await documentApp({
        '/users': 0,
        '/users/1': 1,
        '/users/10': 2,
      });
      for (const url of urls) {
        record(client.watch(url, { key: url.endsWith('10') ? 'ten' : undefined }).data$);
      }
      await settle();
      client.invalidate(match);
      await settle();
      expect(server.requests.slice(urls.length).map(({ url }) => urls.indexOf(url))).toEqual(
        expected,
      );
    });
  }
});

describe('a watched entry', () => {
  async function watched() {
    const app = await documentApp({ '/a': 1 });
    const state = record(app.client.watch('/a').state$);
    await app.settle();
    return { ...app, state };
  }

  it('keeps its value, marked stale, through an invalidation, and revalidates once', async () => {
    const { client, state, server, settle } = await watched();
    client.invalidate('/a');
    client.invalidate('/a');
    expect([state.last.value, state.last.stale]).toEqual([1, true]);
    await settle();
    expect([state.last.value, state.last.stale]).toEqual([1, false]);
    expect(server.requests.map(({ headers }) => headers['if-none-match'])).toEqual([
      undefined,
      '"1"',
    ]);
  });

  for (const method of ['evict', 'clear'] as const) {
    it(`loses its value and its validator to ${method}, and loads again`, async () => {
      const { client, state, server, settle } = await watched();
      client[method]('/a');
      expect(state.last.hasValue).toBeFalse();
      await settle();
      expect(state.last.value).toBe(1);
      expect(server.requests[1].headers['if-none-match']).not.toBe('"1"');
    });
  }
});
