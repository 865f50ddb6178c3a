import { provideEtagFetcher } from 'ngx-etag-fetcher';
import { EsiClient, esiInterceptor, provideEsi } from 'ngx-etag-fetcher/esi';
import { getMarketsPrices, getStatus } from 'ngx-etag-fetcher/esi/schema';
import { withTabSync } from 'ngx-etag-fetcher/storage';
import { firstValueFrom } from 'rxjs';
import { fixturesAvailable } from '../../../esi-simulator/test/remote';
import { realApp, realSimulator, until } from '../../test/support/real-app';
import { record } from '../../test/support/record';
import { USER_AGENT } from './esi-app';

async function realEsi(baseUrl: string, ...providers) {
  const { injector, http } = await realApp('fetch', {
    interceptors: [esiInterceptor],
    providers: [provideEsi({ userAgent: USER_AGENT, baseUrl }), ...providers],
  });
  const esi = injector.get(EsiClient);
  const budget = async (name: string) =>
    (await firstValueFrom(esi.budgets$)).find((entry) => entry.name === name);
  return { esi, http, budget };
}

describe("ESI's limits over real HTTP", () => {
  it("charge nothing for what the browser's cache answers", async () => {
    const sim = await realSimulator({ limits: true, windowSeconds: 600 });
    const { http, budget } = await realEsi(sim.url);
    for (let count = 0; count < 5; count++) await firstValueFrom(http.get(`${sim.url}/status`));
    expect((await sim.requests()).length).toBe(1);
    expect((await budget('status'))!.remaining).toBe(598);
  });

  it('are read from a recorded response', async () => {
    if (!fixturesAvailable) pending('Needs ESI_FIXTURES');
    const sim = await realSimulator({ replay: true });
    const { http, budget } = await realEsi(sim.url);
    await firstValueFrom(http.get(`${sim.url}/status`));
    expect(await budget('status')).toEqual(
      jasmine.objectContaining({ limit: 600, window: 900_000, remaining: 598 }),
    );
  });

  it('reach the other tabs through withTabSync', async () => {
    const sim = await realSimulator({ limits: true });
    const openTab = () => realEsi(sim.url, provideEtagFetcher(withTabSync()));
    const [first, second] = [await openTab(), await openTab()];
    await first.esi.watch(getStatus).fetch();
    await until(async () => (await second.budget('status'))?.remaining === 598);

    await sim.addFault({ status: 420, headers: { 'retry-after': '600' } });
    record(first.esi.get(getMarketsPrices));
    await until(async () => (await second.budget('status'))!.pausedUntil);
    const third = await openTab();
    await until(async () => (await third.budget('status'))?.pausedUntil);
    third.http.get(`${sim.url}/wars`).subscribe();
    expect((await third.budget('errors'))!.waiting).toBe(1);
    expect((await sim.requests()).length).toBe(2);
  });
});
