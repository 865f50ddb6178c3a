import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { deleteDB } from 'idb';
import { provideEtagFetcher } from 'ngx-etag-fetcher';
import { indexedDbStore, withPersistence, withTabSync } from 'ngx-etag-fetcher/storage';
import { map } from 'rxjs';
import { afterSpec } from '../../test/support/after-spec';
import { realApp, realSimulator, until } from '../../test/support/real-app';
import { record } from '../../test/support/record';

describe('With zone.js', () => {
  it('values from the store and from a tab arrive in the zone, and the app becomes stable', async () => {
    const sim = await realSimulator({ windowSeconds: 3600 });
    const name = `zone-${Math.random()}`;
    afterSpec(() => deleteDB(name));
    const onError = jasmine.createSpy();
    const watch = async (...features: ReturnType<typeof withTabSync>[]) => {
      const app = await realApp('xhr', {
        providers: [provideZoneChangeDetection(), provideEtagFetcher({}, ...features)],
      });
      const { data$ } = app.client.watch(`${sim.url}/status`);
      const zones = app.injector
        .get(NgZone)
        .run(() => record(data$.pipe(map(() => NgZone.isInAngularZone()))));
      await until(() => zones.values.length);
      await app.ref.whenStable();
      return zones.values;
    };
    const store = indexedDbStore({ name });
    const persistence = withPersistence(store, { onError, timeout: 20_000 });
    await watch(persistence, withTabSync({ name }));
    await until(async () => ((await store.keys('etag:v')) as string[]).length);
    expect([await watch(persistence), await watch(withTabSync({ name }))]).toEqual([
      [true],
      [true],
    ]);
    expect((await sim.requests()).length).toBe(1);
    expect(onError).not.toHaveBeenCalled();
  });
});
