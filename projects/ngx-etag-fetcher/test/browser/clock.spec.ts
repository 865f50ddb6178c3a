import { record } from '../support/record';
import { BACKENDS, realApp, realSimulator, until } from '../support/real-app';

const WINDOWS = 4;

describe('a wrong clock in the browser, with Date hidden', () => {
  // The cases share their time, since each takes several real cache windows.
  it('follows 3 s windows with at most two requests each: 10 minutes fast or an hour slow', async () => {
    const follow = async (backend: (typeof BACKENDS)[number], clockSkewSeconds: number) => {
      const context = `${backend}, server ${clockSkewSeconds} s ahead`;
      const sim = await realSimulator({ windowSeconds: 3, clockSkewSeconds });
      const { client } = await realApp(backend);
      const data = record(client.watch(`${sim.url}/status`).data$);
      await until(() => data.values.length > WINDOWS, 28_000);
      data.stop();
      const expiries = (await sim.requests()).map(({ expires }) => expires!);
      const counts = [...new Set(expiries)].map(
        (end) => expiries.filter((other) => other === end).length,
      );
      expect(Math.max(...counts))
        .withContext(context)
        .toBeLessThanOrEqual(2);
      expect(expiries.at(-1)! - expiries[0]!)
        .withContext(context)
        .toBeLessThanOrEqual((WINDOWS + 1) * 3000);
    };
    await Promise.all(
      BACKENDS.flatMap((backend) => [follow(backend, -600), follow(backend, 3600)]),
    );
  });
});
