import { HttpParams } from '@angular/common/http';
import { AuthProvider, FetcherWithEtag, provideEtagFetcher } from 'ngx-etag-fetcher';
import { take } from 'rxjs';
import { deepEqual } from '../../src/model/deep-equal';
import { record, track } from '../support/record';
import { scriptedApp } from '../support/scripted-server';

describe('emission', () => {
  it('counts 0, false, null and the empty string as values', async () => {
    const { client, clock, state } = await scriptedApp();
    const fetcher = client.watch('/a');
    const data = record(fetcher.data$);
    for (const value of [0, false, null, '']) {
      state.value = value;
      await clock.advance(11_000);
      expect(record(fetcher.data$.pipe(take(1))).values).toEqual([value]);
    }
    expect(data.values).toEqual([0, false, null, '']);
  });

  it('gives null for a 204', async () => {
    const { client, clock, state } = await scriptedApp();
    state.failure = { status: 204 };
    const data = record(client.watch('/a').data$);
    await clock.advance(100);
    expect(data.values).toEqual([null]);
  });

  it('emits only what isEqual calls a change, by default deeply', async () => {
    const { client, clock, state } = await scriptedApp();
    const convert = ({ list }: any) => ({ list });
    const deep = record(client.watch('/a', { convert }).data$);
    const never = record(client.watch('/a', { convert, isEqual: () => true }).data$);
    for (const value of [{ list: [1], at: 1 }, { list: [1], at: 2 }, { list: [2] }]) {
      state.value = value;
      await clock.advance(10_800);
    }
    expect(deep.values).toEqual([{ list: [1] }, { list: [2] }]);
    expect(never.values).toEqual([{ list: [1] }]);
  });

  it('compares dates, maps, sets, hidden state and cycles soundly', () => {
    class Hidden {
      readonly #value = Math.random();
      read = this.#value ? undefined : 0;
    }
    const cyclic = () => {
      const value: any = {};
      return (value.self = value);
    };
    expect(
      deepEqual([new Date(1), new Map([[1, {}]]), NaN], [new Date(1), new Map([[1, {}]]), NaN]),
    ).toBeTrue();
    const opaque = () => Object.create(Hidden.prototype);
    for (const [a, b] of [
      [new Date(1), new Date(2)],
      [new Set([1]), new Set([2])],
      [{ a: undefined }, { b: undefined }],
      [{ a: 1 }, { a: 1, b: 1 }],
      [[], {}],
      [opaque(), opaque()],
      [cyclic(), cyclic()],
    ]) {
      expect(deepEqual(a, b)).toBeFalse();
    }
  });

  it('is loading exactly while a request is out', async () => {
    const { client, clock, state } = await scriptedApp();
    const fetcher = client.watch('/a');
    const loading = record(fetcher.loading$);
    record(fetcher.state$);
    await clock.advance(11_000);
    state.failure = { status: 404 };
    await clock.advance(11_000);
    expect(loading.values).toEqual([false, true, false, true, false, true, false]);
  });

  it('drops the answer to a request that was superseded', async () => {
    const { client, clock, state, backend } = await scriptedApp();
    const fetcher = client.watch('/a');
    state.failure = { body: '"slow"', delayMs: 5000 };
    const data = record(fetcher.data$);
    const fetched = track(fetcher.fetch());
    await clock.advance(100);
    state.failure = undefined;
    const refreshed = track(fetcher.refresh());
    await clock.advance(6000);
    expect([data.values, fetched.value, refreshed.value, backend.inFlight]).toEqual([[1], 1, 1, 0]);
  });

  it('answers fetch() from the cache while that is fresh, and joins calls', async () => {
    const { client, clock, sent } = await scriptedApp();
    const fetcher = client.watch('/a');
    const calls = [track(fetcher.fetch()), track(fetcher.fetch())];
    await clock.advance(9000);
    expect([...calls.map(({ value }) => value), await fetcher.fetch()]).toEqual([1, 1, 1]);
    expect(sent.length).toBe(1);
  });

  it('lets a subscriber call back into the fetcher', async () => {
    const { client, clock, state } = await scriptedApp();
    const fetcher = client.watch<number>('/a');
    const subscription = fetcher.data$.subscribe((value) => {
      if (value < 3) void fetcher.reset(`/${(state.value = value + 1)}`);
    });
    const data = record(fetcher.data$);
    await clock.advance(1000);
    subscription.unsubscribe();
    expect(data.last).toBe(3);
    expect(data.values).toEqual([...data.values].sort());
  });
});

describe('sharing', () => {
  it('makes equal requests one, whatever the order and form of their parameters', async () => {
    const { client, clock, sent, http, injector } = await scriptedApp();
    const values = [
      client.watch('/a?x=1&y=2'),
      client.watch('/a?y=2&x=1#part'),
      client.watch({ url: '/a', params: { y: 2, x: 1, z: undefined } }, { convert: String }),
      client.watch({ url: '/a?y=2', params: new HttpParams().set('x', 1) }),
      new FetcherWithEtag(http, injector.get(AuthProvider), '/a?y=2&x=1', (raw: number) => -raw),
    ].map((fetcher) => record<unknown>(fetcher.data$).values);
    await clock.advance(15_000);
    expect(values).toEqual([[1], [1], ['1'], [1], [-1]]);
    expect(sent.length).toBe(2);
  });

  it('keeps requests apart that differ in a header, or in the order of a repeated parameter', async () => {
    const { client, clock, sent } = await scriptedApp();
    for (const request of [
      '/a?x=1&x=2',
      '/a?x=2&x=1',
      { url: '/a?x=1&x=2', headers: { b: 'c' } },
    ]) {
      record(client.watch(request).data$);
    }
    await clock.advance(100);
    expect(sent.length).toBe(3);
  });

  it("keeps one fetcher's converter from harming another", async () => {
    const { client, clock } = await scriptedApp();
    const sound = record(client.watch('/a').state$);
    const faulty = record(client.watch('/a', { convert: (raw: any) => raw.a.b }).state$);
    await clock.advance(5000);
    expect([sound.last.value, sound.last.error]).toEqual([1, undefined]);
    expect(faulty.last.error!.kind).toBe('convert');
  });

  it('forgets the least recently used of the entries that nobody watches', async () => {
    const providers = [provideEtagFetcher({ maxIdleEntries: 2 })];
    const { client, clock } = await scriptedApp(undefined, { providers });
    record(client.watch('/watched').data$);
    for (const url of ['/a', '/b', '/a', '/c']) {
      void client.watch(url).fetch();
      await clock.advance(100);
    }
    const values = ['/watched', '/a', '/b', '/c'].map((url) => client.watch(url).getValue());
    expect(values).toEqual([1, 1, undefined, 1]);
  });
});
