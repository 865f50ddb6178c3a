import { record } from './support/record';
import { API, virtualApp } from './support/virtual-world';

describe('polling', () => {
  it('asks at each expiry, and emits only changes', async () => {
    const { client, clock, sim } = await virtualApp({ frozen: true });
    const data = record(client.watch(`${API}/status`).data$);
    await clock.advance(95_000);
    expect(sim.requests().map(({ status }) => status)).toEqual([200, 304, 304, 304]);
    expect(data.values.length).toBe(1);
  });
});
