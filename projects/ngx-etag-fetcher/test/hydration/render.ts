import {
  PLATFORM_ID,
  PendingTasks,
  TransferState,
  inject,
  provideAppInitializer,
} from '@angular/core';
import { type TransferStateOptions, provideEtagFetcher, withTransferState } from 'ngx-etag-fetcher';
import { type AppOptions, virtualWorld } from '../support/virtual-world';

/** How the page reached the browser. */
export interface Visit {
  /** Milliseconds from the page's response to the app's start. */
  startDelay?: number;
  fromCache?: boolean;
  /** How far the browser's clock is ahead. */
  skew?: number;
}

/** A render server and a browser on virtual time, with the transfer state as JSON between them. */
export function renderWorld(options?: TransferStateOptions) {
  const world = virtualWorld({ exposeDate: true });
  const shared = provideEtagFetcher(withTransferState(options));

  async function server({ providers = [], ...rest }: AppOptions = {}) {
    const platform = { provide: PLATFORM_ID, useValue: 'server' };
    const app = await world.app({ ...rest, providers: [platform, shared, ...providers] });
    /** Lets the requests end, and returns the state that goes into the page. */
    const finish = async () => {
      await world.clock.advance(500);
      await app.ref.whenStable();
      const json = app.injector.get(TransferState).toJson();
      app.destroy();
      return json;
    };
    return { ...app, finish };
  }

  async function browser(json: string, { providers = [], ...visit }: AppOptions & Visit = {}) {
    const state = new TransferState();
    for (const [key, value] of Object.entries(JSON.parse(json))) state.set(key as never, value);
    spyOn(performance, 'now').and.returnValue(100_000);
    spyOn(performance, 'getEntriesByType').and.returnValue([
      {
        responseStart: 100_000 - (visit.startDelay ?? 0),
        transferSize: visit.fromCache ? 0 : 1300,
        encodedBodySize: 1000,
      } as PerformanceNavigationTiming,
    ]);
    const { page, backend, providers: base } = world.setup(visit);
    page.skew = visit.skew ?? 0;
    let becomeStable!: () => void;
    const hold = provideAppInitializer(() => void (becomeStable = inject(PendingTasks).add()));
    const app = await world.app({
      providers: [...base, { provide: TransferState, useValue: state }, shared, hold, ...providers],
    });
    (performance.now as jasmine.Spy).and.callThrough();
    const endHydration = async () => {
      becomeStable();
      await app.ref.whenStable();
      await world.clock.advance(0);
    };
    return { ...app, page, backend, endHydration };
  }

  return { ...world, server, browser };
}
