import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { map } from 'rxjs';
import { record } from '../../test/support/record';
import { API } from '../../test/support/virtual-world';
import { MINUTE, esiApp } from './esi-app';

describe('the rate limiter with zone.js', () => {
  it("sends a held call, and emits budgets, in the subscriber's zone", async () => {
    const sentInZone: boolean[] = [];
    const { esi, http, clock, injector, backend } = await esiApp(
      { bucketTokens: 2 },
      { providers: [provideZoneChangeDetection()] },
    );
    const handle = backend.handle.bind(backend);
    backend.handle = (request) => (sentInZone.push(NgZone.isInAngularZone()), handle(request));
    const emittedInZone = injector.get(NgZone).run(() => {
      record(http.get(`${API}/status`));
      record(http.get(`${API}/status`));
      return record(esi.budgets$.pipe(map(() => NgZone.isInAngularZone())));
    });
    await clock.advance(16 * MINUTE);
    expect(sentInZone).toEqual([true, true]);
    expect(emittedInZone.values.length).toBeGreaterThan(2);
    expect(emittedInZone.values).not.toContain(false);
  });
});
