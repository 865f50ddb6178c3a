import { record, track } from '../support/record';
import { scriptedApp } from '../support/scripted-server';
import { API, virtualApp } from '../support/virtual-world';

describe('validators', () => {
  for (const etag of ['"abc"', 'W/"abc"', 'unquoted']) {
    it(`send ${etag} back as received, and a 304 runs no converter`, async () => {
      const { client, clock, validators } = await scriptedApp({
        etag,
        'cache-control': 'max-age=1',
      });
      const convert = jasmine.createSpy().and.returnValue('converted');
      const fetcher = client.watch('/a', { convert });
      const data = record(fetcher.data$);
      await clock.advance(1000);
      data.stop();
      await clock.advance(3_600_000);
      const fetched = track(fetcher.fetch());
      await clock.advance(100);
      expect(validators()).toEqual([null, etag]);
      expect([fetched.value, convert.calls.count()]).toEqual(['converted', 1]);
    });
  }

  it('identify nothing across URLs', async () => {
    const { client, clock, state, validators } = await scriptedApp({ etag: '"same"' });
    const first = record(client.watch('/a').data$);
    await clock.advance(100);
    state.value = 2;
    const second = record(client.watch('/b').data$);
    await clock.advance(100);
    expect([first.values, second.values, validators()]).toEqual([[1], [2], [null, null]]);
  });

  it('stay, with the lifetime, when a 304 has none', async () => {
    const { client, clock, sim } = await virtualApp({
      frozen: true,
      omitOn304: ['etag', 'last-modified', 'expires'],
    });
    record(client.watch(`${API}/status`).data$);
    await clock.advance(125_000);
    expect(sim.requests().map(({ status }) => status)).toEqual([200, 304, 304, 304, 304]);
  });

  it('are not kept for a body that the converter refused', async () => {
    const { client, clock, validators } = await scriptedApp();
    let failures = 1;
    const convert = (raw: number) => {
      if (failures-- > 0) throw new Error('not yet');
      return raw;
    };
    const state = record(client.watch('/a', { convert }).state$);
    await clock.advance(100);
    expect(state.last.error!.message).toContain('not yet');
    await clock.advance(2000);
    expect(validators()).not.toContain('"1"');
    expect([state.last.value, state.last.error]).toEqual([1, undefined]);
  });

  it('are forgotten by reset(), which keeps the value', async () => {
    const { client, clock, sent } = await scriptedApp();
    const fetcher = client.watch('/a');
    const value = record(fetcher.value$);
    await clock.advance(100);
    const reset = track(fetcher.reset());
    await clock.advance(100);
    expect(sent.map(({ status }) => status)).toEqual([200, 200]);
    expect([reset.isSettled, value.values]).toEqual([true, [undefined, 1]]);
  });

  it('go with the value when reset() names another URL', async () => {
    const { client, clock, sent, state } = await scriptedApp();
    const fetcher = client.watch('/a');
    const value = record(fetcher.value$);
    await clock.advance(100);
    state.value = 2;
    void fetcher.reset('/b');
    expect(fetcher.getValue()).toBeUndefined();
    await clock.advance(25_000);
    expect(value.values).toEqual([undefined, 1, undefined, 2]);
    expect(sent.map(({ request }) => request.url)).toEqual(['/a', '/b', '/b', '/b']);
  });

  it('make a 304 to a request without one an error', async () => {
    const { client, clock, state } = await scriptedApp();
    state.failure = { status: 304 };
    const fetched = track(client.watch('/a').fetch());
    await clock.advance(100);
    expect(fetched.error.message).toContain('304');
  });
});
