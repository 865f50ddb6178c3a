import { xPages } from 'ngx-etag-fetcher';
import * as v from 'valibot';
import { z } from 'zod';
import { record } from '../../test/support/record';
import { API } from '../../test/support/virtual-world';
import { apiApp, json, operation } from './support';

const valibotCart = v.object({ items: v.array(v.object({ price: v.number() })) });
const zodCart = z.object({ items: z.array(z.object({ price: z.number() })) });
const getCart = operation('GET /cart', {
  validators: { 200: valibotCart, 204: v.null(), 404: v.unknown() },
});

type App = Awaited<ReturnType<typeof apiApp>>;
const WAYS: Record<string, (app: App) => any> = {
  'Zod on EtagClient': ({ client }) => client.watch(`${API}/cart`, { schema: zodCart }),
  'Valibot on EtagClient': ({ client }) => client.watch(`${API}/cart`, { schema: valibotCart }),
  'Zod on a path': ({ api }) => api.watch('/cart', {}, { schema: zodCart }),
  "a descriptor's validators": ({ api }) => api.watch(getCart),
};

describe('a response that fails its schema', () => {
  for (const [way, watch] of Object.entries(WAYS)) {
    it(`names the field and keeps the last good value, with ${way}`, async () => {
      let price: unknown = 1;
      const app = await apiApp({}, () => json({ items: [{ price }] }, { etag: `"${price}"` }));
      const state = record<any>(watch(app).state$);
      await app.clock.advance(100);
      price = 'free';
      await app.clock.advance(62_000);
      expect(state.last.value).toEqual({ items: [{ price: 1 }] });
      expect(state.last.error.kind).toBe('schema');
      expect(state.last.error.message).toContain(`${API}/cart: items.0.price: `);
      price = 2;
      await app.clock.advance(62_000);
      expect([state.last.value, state.last.error]).toEqual([{ items: [{ price: 2 }] }, undefined]);
    });
  }
});

describe("a descriptor's validators", () => {
  it('pass any successful response, unchanged', async () => {
    const cart = { items: [], added: true };
    const { api, clock } = await apiApp({}, ({ url }) =>
      url.includes('?') ? { status: 204 } : json(cart),
    );
    const values = [{}, { empty: true }].map((query) =>
      record(api.watch(getCart, { query }).data$),
    );
    await clock.advance(100);
    expect(values.map(({ last }) => last)).toEqual([cart, null]);
  });

  it("check each page's rows, and give way to the call's schema", async () => {
    const { api, clock } = await apiApp({}, ({ url }) =>
      json([url.includes('page=2') ? 'two' : 1], { 'x-pages': '2' }),
    );
    const list = operation('GET /list', {
      validators: { 200: v.never(), rows: v.array(v.number()) },
    });
    const checked = record<any>(api.watch(list, {}, { pages: xPages() }).state$);
    const unchecked = record(
      api.watch(list, { query: { own: 1 } }, { pages: xPages(), schema: v.unknown() }).data$,
    );
    await clock.advance(500);
    expect(checked.last.error.message).toContain('"two"');
    expect(unchecked.last).toEqual([1, 'two']);
  });
});
