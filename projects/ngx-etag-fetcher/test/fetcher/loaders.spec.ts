import {
  type AuthProvider,
  type EtagClient,
  LocalDataLoaderEtagService,
  StandardLocalDataLoaderEtagService,
  createById,
  dataLoaderBatchFromIds,
  xPages,
} from 'ngx-etag-fetcher';
import { record } from '../support/record';
import { scriptedApp } from '../support/scripted-server';
import { UserAuth } from '../support/test-auth';
import { API, virtualApp } from '../support/virtual-world';

class Things extends StandardLocalDataLoaderEtagService<{ id: string; size?: number }> {
  constructor(client: EtagClient, auth?: AuthProvider) {
    super((convert, isEqual) => client.watch('/things', { convert, isEqual, auth }));
  }
}

async function thingsApp(value: unknown, auth?: AuthProvider) {
  const app = await scriptedApp();
  const things = new Things(app.client, auth);
  const loaders = record(things.dataLoader$);
  const errors = record(things.fetcher.error$);
  const serve = (next: unknown) => ((app.state.value = next), app.clock.advance(10_800));
  await serve(value);
  return { ...app, loaders, errors, serve };
}

describe('loaders', () => {
  const shapes = {
    'an envelope with an etag': (items: unknown[]) => ({ etag: JSON.stringify(items), items }),
    'an envelope without one': (items: unknown[]) => ({ items }),
    'a bare array': (items: unknown[]) => items,
  };
  for (const [name, wrap] of Object.entries(shapes)) {
    it(`follow ${name}`, async () => {
      const { loaders, serve } = await thingsApp(wrap([{ id: 'a', size: 1 }]));
      await serve(wrap([{ size: 2, id: 'a' }, { id: 'b' }]));
      expect(loaders.values.map((loader) => loader.load('a')!.size)).toEqual([1, 2]);
      expect(loaders.last.loadMany(['b', 'c'])).toEqual([{ id: 'b' }, undefined]);
    });
  }

  it('trust an unchanged etag field', async () => {
    const { loaders, serve } = await thingsApp({ etag: 'x', items: [{ id: 'a' }] });
    await serve({ etag: 'x', items: [] });
    expect(loaders.values.length).toBe(1);
  });

  it('treat ids only as ids', async () => {
    const { loaders } = await thingsApp([{ id: '__proto__', size: 1 }]);
    expect(loaders.last.load('__proto__')).toEqual({ id: '__proto__', size: 1 });
    expect(loaders.last.loadMany(['constructor', 'size'])).toEqual([undefined, undefined]);
  });

  it('name a missing list or id, and keep the last good loader', async () => {
    const { loaders, errors, serve } = await thingsApp([{ id: 'a' }]);
    await serve({ things: [] });
    expect(errors.last!.message).toContain('"items"');
    await serve([{ name: 'a' }]);
    expect(errors.last!.message).toContain('"id"');
    expect(loaders.values.map((loader) => loader.load('a'))).toEqual([{ id: 'a' }]);
  });

  it('become empty when the user changes', async () => {
    const auth = new UserAuth('ann');
    const { loaders } = await thingsApp([{ id: 'a' }], auth);
    auth.signIn('bob');
    expect(loaders.values.map((loader) => loader.load('a'))).toEqual([{ id: 'a' }, undefined]);
  });

  it('work over a paged fetcher', async () => {
    const { client, clock, sim } = await virtualApp();
    sim.defineRoute({ path: '/orders', pages: [[{ order: 1 }], [{ order: 2 }]] });
    class Orders extends LocalDataLoaderEtagService<'orders', 'order', { order: number }> {}
    const orders = new Orders(
      (convert, isEqual) => client.watch(`${API}/orders`, { convert, isEqual, pages: xPages() }),
      'order',
      'orders',
    );
    const loaders = record(orders.dataLoader$);
    await clock.advance(1000);
    expect(loaders.last.loadMany([1, 2])).toEqual([{ order: 1 }, { order: 2 }]);
  });

  it('have helpers that keep the order of ids, and let the last of equal ids count', () => {
    const rows = [{ id: 1 }, { id: 2 }, { id: 1, isLast: true }];
    expect(createById(rows, 'id')[1]).toBe(rows[2]!);
    expect<unknown>(dataLoaderBatchFromIds([2, 3, 1], rows, 'id')).toEqual([
      rows[1],
      undefined,
      rows[2],
    ]);
  });
});
