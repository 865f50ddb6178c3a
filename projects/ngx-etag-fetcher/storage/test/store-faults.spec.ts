import { xPages } from 'ngx-etag-fetcher';
import { record } from '../../test/support/record';
import { API } from '../../test/support/virtual-world';
import { storageWorld } from './support/storage-world';

const STATUS = `${API}/status`;

const setup = () => storageWorld({ persistence: {} }, { pageSize: 10, orderPages: 3 });

describe('A store that', () => {
  const full = new DOMException('no room', 'QuotaExceededError');
  const faults: [string, (method: string) => Error | 'hang' | undefined, RegExp][] = [
    ['is full', (method) => (method === 'set' ? full : undefined), /is full/],
    ['is blocked', () => new DOMException('denied', 'SecurityError'), /SecurityError: denied/],
    ['hangs', () => 'hang', /did not answer/],
    ['hangs on writes', (method) => (method === 'set' ? 'hang' : undefined), /did not answer/],
  ];
  for (const [name, fault, cause] of faults) {
    it(`${name} costs only the cache, and is reported once`, async () => {
      const { open, store, clock, faults } = setup();
      store.fault = fault;
      const { client, page } = await open();
      const watchers = [STATUS, `${STATUS}?again`].map((url) => record(client.watch(url).state$));
      await clock.advance(1050);
      expect(watchers.map(({ last }) => last.hasValue)).toEqual([true, true]);
      await clock.advance(100_000);
      client.invalidate(STATUS);
      await clock.advance(50);
      expect(watchers.map(({ last }) => [last.stale, last.error])).toEqual([
        [false, undefined],
        [false, undefined],
      ]);
      expect(faults.map(({ message }) => message)).toEqual([jasmine.stringMatching(cause)]);
      for (const watcher of watchers) watcher.stop();
      await clock.advance(60_000);
      expect(page.timers).toBe(0);
    });
  }

  it('throws in place of rejecting is reported to the console by default', async () => {
    const logged = spyOn(console, 'error');
    const fail = () => {
      throw new Error('broken');
    };
    const store = { get: fail, set: fail, delete: fail, keys: fail };
    const { value } = await setup().visit(
      STATUS,
      {},
      { persistence: { store, onError: undefined } },
    );
    expect(value).toBeDefined();
    expect(logged.calls.allArgs()).toEqual([
      [jasmine.objectContaining({ cause: new Error('broken') })],
    ]);
  });

  it('has damaged a page is not believed, and is mended', async () => {
    const { visit, store, faults } = setup();
    const read = () => visit(`${API}/markets/1/orders`, { pages: xPages() });
    const { value } = await read();
    const part = [...store.values.keys()].find((key) => key.split(':').length === 4)!;
    store.values.set(
      part,
      store.values.get(part).replace(/\d(?=,)/, (digit: string) => (+digit % 9) + 1),
    );
    expect(await read()).toEqual(jasmine.objectContaining({ value, source: 'network' }));
    expect(await read()).toEqual(jasmine.objectContaining({ value, source: 'store' }));
    expect(faults.map(({ message }) => message)).toEqual([jasmine.stringMatching(/damaged/)]);
  });

  it('answers late still gives an offline page its data, without hiding the failure', async () => {
    const { visit, open, store, clock, sim } = setup();
    const { value } = await visit(STATUS);
    sim.configure({ outage: true });
    store.latency = () => 700;
    const states = record((await open()).client.watch(STATUS).state$);
    spyOn(console, 'error');
    await clock.advance(1450);
    expect(states.last).toEqual(
      jasmine.objectContaining({
        value,
        stale: true,
        error: jasmine.objectContaining({ kind: 'network' }),
      }),
    );
  });

  it('answers late does not replace what the server has sent', async () => {
    const { visit, open, store, clock, sim } = setup();
    const { value } = await visit(STATUS);
    sim.change('/status');
    store.latency = () => 2000;
    const values = record((await open()).client.watch(STATUS).data$);
    await clock.advance(10_000);
    expect(values.values.length).toBe(1);
    expect(values.last).not.toEqual(value);
  });

  it('has recovered is waited for again', async () => {
    const { visit, open, store, clock } = setup();
    await visit(`${STATUS}?stored`);
    const { client } = await open();
    store.fault = () => 'hang';
    record(client.get(`${STATUS}?first`));
    await clock.advance(11_000);
    store.fault = undefined;
    store.latency = () => 50;
    record(client.get(`${STATUS}?second`));
    await clock.advance(1000);
    const result = record(client.get(`${STATUS}?stored`));
    await clock.advance(1000);
    expect(result.last.source).toBe('store');
  });
});
