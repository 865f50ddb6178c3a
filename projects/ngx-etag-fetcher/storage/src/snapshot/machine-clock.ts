import { InjectionToken, inject } from '@angular/core';
import { ɵENVIRONMENT } from 'ngx-etag-fetcher';

/** The clock that all tabs and later visits share. Unlike an engine's, it can be set back. */
export const MACHINE_CLOCK = /* @__PURE__ */ new InjectionToken<() => number>('EtagMachineClock', {
  factory: () => {
    const virtual = inject(ɵENVIRONMENT, { optional: true });
    return () => (virtual ?? Date).now();
  },
});
