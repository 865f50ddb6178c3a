import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { API } from '../../test/support/virtual-world';
import { LIFETIME, virtualSso } from './virtual-sso';

describe('single sign-on with zone.js', () => {
  it('refreshes outside the zone, and answers and reports inside it', async () => {
    const { tab, store, clock, until, server } = await virtualSso({
      providers: [provideZoneChangeDetection()],
    });
    const { http, sso, injector, backend } = await tab({
      store: { read: store.read, write: store.write },
    });
    const zones: Record<string, boolean> = {};
    const note = (name: string) => () => void (zones[name] = NgZone.isInAngularZone());
    await clock.advance(LIFETIME);
    server.answers.push(() => {
      note('refresh')();
      return Response.json({ access_token: 'a', refresh_token: 'r', token_type: 'Bearer' });
    });
    // A real backend answers in the zone in which it was called.
    backend.latency = () => ((zones['request'] ??= NgZone.isInAngularZone()), 0);
    injector.get(NgZone).run(() => {
      sso.events$.subscribe(note('event'));
      http.get(`${API}/me`).subscribe();
    });
    await until(() => 'request' in zones);
    expect(zones).toEqual({ refresh: false, event: true, request: true });
  });
});
