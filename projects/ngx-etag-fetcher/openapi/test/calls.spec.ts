import { signal } from '@angular/core';
import { optimisticUpdate } from 'ngx-etag-fetcher';
import { OpenApiClient } from 'ngx-etag-fetcher/openapi';
import { record, track } from '../../test/support/record';
import { API } from '../../test/support/virtual-world';
import { apiApp, json, operation } from './support';

const getPost = operation('GET /users/{user}/posts/{post}');

describe('OpenApiClient', () => {
  it('shares one entry between a descriptor, its path and get()', async () => {
    const { api, clock, asked } = await apiApp();
    const path = { user: 1, post: 2 };
    const byDescriptor = record(api.watch(getPost, { path, query: { a: 1, b: 2 } }).data$);
    const byPath = record(api.watch(getPost.path, { path, query: { b: 2, a: 1 } }).data$);
    await clock.advance(100);
    const once = record<any>(api.get(getPost, { path, query: { a: 1, b: 2 } }));
    expect(asked()).toEqual(['/users/1/posts/2?a=1&b=2']);
    expect([byDescriptor.last, byPath.last, once.last.value]).toEqual(
      Array(3).fill(`${API}/users/1/posts/2?a=1&b=2`),
    );
  });

  it("lays a call's options over the API's", async () => {
    const { api, clock, asked } = await apiApp({ refreshInterval: 4000 });
    record(api.watch('/a', {}, { refreshInterval: undefined }).data$);
    record(api.watch('/b', {}, { refreshInterval: 30_000 }).data$);
    await clock.advance(11_000);
    expect(asked().sort()).toEqual(['/a', '/a', '/a', '/b']);
  });

  it('follows signals as a resource', async () => {
    const { api, clock, ref, injector } = await apiApp();
    const id = signal<string | undefined>(undefined);
    const parameters = () => (id() === undefined ? undefined : { path: { id: id() } });
    const user = api.resource('/users/{id}', parameters, { injector, defaultValue: 'none' });
    const seen = [];
    for (const next of [undefined, '1', '', '2']) {
      id.set(next);
      ref.tick();
      await clock.advance(100);
      seen.push(`${user.status()} ${user.value()}`);
    }
    expect(seen).toEqual([
      'idle none',
      `resolved ${API}/users/1`,
      'error none',
      `resolved ${API}/users/2`,
    ]);
  });

  it('keeps two APIs apart, even under one key or at one address', async () => {
    let count = 0;
    const { api, clientFor, clock, asked } = await apiApp({}, () => json(++count));
    const clients = [api, clientFor({ baseUrl: `${API}/v2` }), clientFor({ cache: 'other' })];
    const watched = clients.flatMap((client) =>
      [{}, { key: 'me' }].map((options) => record(client.watch('/me', {}, options).data$)),
    );
    await clock.advance(100);
    expect(new Set(watched.map(({ last }) => last)).size).toBe(6);
    asked();
    clients[1].invalidate('/me');
    await clock.advance(100);
    expect(asked()).toEqual(['/v2/me', '/v2/me']);
  });

  it('invalidates by part of the parameters', async () => {
    const { api, clock, asked } = await apiApp();
    const watch = (user: unknown, post: number, query = {}) =>
      record(api.watch(getPost, { path: { user, post }, query }).data$);
    watch(1, 1, { tags: ['a', 'b'], full: true });
    watch(1, 2);
    watch(10, 1, { full: false });
    watch('é (x)/', 3);
    record(api.watch('/users/1/posts/1/likes').data$);
    const reloaded = async (parameters?: object) => {
      await clock.advance(100);
      asked();
      api.invalidate(getPost, parameters);
      await clock.advance(100);
      return asked().map((url) =>
        url
          .match(/users\/(.*)\/posts\/(\d)/)!
          .slice(1)
          .join(),
      );
    };
    expect(await reloaded({ path: { user: 1 } })).toEqual(['1,1', '1,2']);
    expect(await reloaded({ path: { post: 1 } })).toEqual(['1,1', '10,1']);
    expect(await reloaded({ query: { full: false } })).toEqual(['10,1']);
    expect(await reloaded({ path: { user: 1 }, query: { tags: ['b'] } })).toEqual(['1,1']);
    expect(await reloaded({ path: { user: 'é (x)/' } })).toEqual(['%C3%A9%20(x)%2F,3']);
    expect(await reloaded({ path: { user: 2 } })).toEqual([]);
    expect((await reloaded()).length).toBe(4);
  });

  it('executes a write, with an optimistic update of what match() picks', async () => {
    const { api, clock } = await apiApp({ baseUrl: '/api' }, ({ method }) =>
      json(method === 'GET' ? ['saved'] : 'done'),
    );
    const list = record(api.watch('/todos', { query: { open: true } }).data$);
    await clock.advance(100);
    const optimistic = optimisticUpdate<string[]>(api.match('/todos'), (all) => [...all, 'new']);
    const write = track(api.execute('PUT /drafts/{id}', { path: { id: 1 } }, { optimistic }));
    await clock.advance(100);
    expect([write.value, list.values]).toEqual(['done', [['saved'], ['saved', 'new'], ['saved']]]);
  });

  it('names a wrong set-up or call', async () => {
    const { api, clientFor } = await apiApp();
    expect(() => new OpenApiClient({ baseUrl: '' })).toThrowError(/injection context/);
    expect(() => clientFor({ baseUrl: '/api?v=1' })).toThrowError(/no query/);
    expect(() => api.resource('/a')).toThrowError(/injection context/);
    expect(() => api.watch('DELETE /a')).toThrowError(/not a GET: use execute/);
    expect(() => api.watch('//other.test/a')).toThrowError(/Expected a descriptor/);
    await expectAsync(api.execute('/a')).toBeRejectedWithError(/is a GET: use watch/);
  });
});
