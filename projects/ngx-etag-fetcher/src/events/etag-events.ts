import { assertInInjectionContext, inject } from '@angular/core';
import { Observable } from 'rxjs';
import { EtagClient } from '../client/etag-client';
import type { EtagEvent } from './etag-event';
import { EventRecorder } from './event-recorder';

/**
 * What the app's cache does, for logs and metrics: each entry as it is now, and then every request
 * and change. It starts no polling, and completes with the app. Call it in an injection context.
 *
 * ```ts
 * etagEvents().subscribe((event) => event.type === 'request' && log(event.url, event.status));
 * ```
 */
export function etagEvents(): Observable<EtagEvent> {
  assertInInjectionContext(etagEvents);
  const engine = inject(EtagClient).ɵengine;
  return new Observable((subscriber) => {
    const { plugins, scope } = engine;
    const recorder = new EventRecorder(engine, (event) => subscriber.next(event));
    const complete = (): void => subscriber.complete();
    plugins.push(recorder);
    scope.add(complete);
    return () => {
      scope.remove(complete);
      // Replaced, not changed, since the engine may be in a loop over the list.
      engine.plugins = engine.plugins.filter((plugin) => plugin !== recorder);
    };
  });
}
