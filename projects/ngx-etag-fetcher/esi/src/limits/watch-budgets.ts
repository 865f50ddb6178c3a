import { inject, untracked } from '@angular/core';
import { EtagClient, ɵoutsideAngular, ɵcurrentZone, ɵrunInZone } from 'ngx-etag-fetcher';
import { NEVER, Observable, merge } from 'rxjs';
import { injectOptionalSso } from '../setup/optional-sso';
import type { EsiBudget } from './budget';
import { EsiGate } from './esi-gate';

/** The budgets now, and again whenever they differ. */
export function watchBudgets(): Observable<readonly EsiBudget[]> {
  const engine = inject(EtagClient).ɵengine;
  const { limiter } = inject(EsiGate);
  const sso = injectOptionalSso();
  // A bucket outlives a logout, but its character's id must not stay on the page.
  const isShown = ({ character }: EsiBudget): boolean => {
    const accounts = character && sso()?.accounts;
    return !accounts || untracked(accounts).some(({ id }) => id === character);
  };
  return new Observable((subscriber) => {
    const zone = ɵcurrentZone();
    let shown: string | undefined;
    let isQueued = false;
    const job = {
      due: Infinity,
      run(): void {
        isQueued = false;
        if (subscriber.closed || engine.scope.closed) return;
        const now = engine.now();
        const report = limiter.report(now).filter(isShown);
        const text = JSON.stringify(report);
        if (!engine.isServer) engine.scheduler.schedule(job, limiter.reportChangesAt(now));
        if (text === shown) return;
        shown = text;
        ɵrunInZone(zone, () => subscriber.next(report));
      },
    };
    // Later, so that a burst makes one emission, and none falls into a template's own evaluation.
    subscriber.add(
      merge(limiter.changes$, sso()?.accounts$ ?? NEVER).subscribe(() => {
        if (!isQueued) ɵoutsideAngular(() => queueMicrotask(job.run));
        isQueued = true;
      }),
    );
    job.run();
    return () => engine.scheduler.schedule(job, Infinity);
  });
}
