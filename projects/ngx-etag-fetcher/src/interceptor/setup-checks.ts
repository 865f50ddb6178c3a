import type { HttpRequest } from '@angular/common/http';
import type { Engine } from '../engine/engine';
import type { Task } from '../engine/task';
import { toTarget } from '../engine/target';

// Development mode only: nothing here is in a production bundle.

let isInterceptorSettled = false;
const warnedEngines = /* @__PURE__ */ new WeakSet<Engine>();

export function noteInterceptor(): void {
  isInterceptorSettled = true;
}

/** Waits a moment, since a context may be a constant that is made before the app's providers. */
export function expectInterceptor(): void {
  queueMicrotask(() => {
    if (isInterceptorSettled) return;
    isInterceptorSettled = true;
    console.error(
      'etagCache() has no effect without its interceptor. ' +
        'Add provideHttpClient(withInterceptors([etagInterceptor()])) to the root providers.',
    );
  });
}

/**
 * Complains if a later interceptor gives credentials to a request that is cached as nobody's. What
 * happens further down the chain can be seen only through the clones that are made of the request.
 */
export function watchForLateCredentials(request: HttpRequest<unknown>, task: Task): void {
  const { engine, who, target, session } = task;
  if (who || target.isPersonal || session.auth.identity$ || warnedEngines.has(engine)) return;
  const clone = request.clone.bind(request);
  request.clone = ((update: object = {}) => {
    const next = clone(update);
    const { urlWithParams: url, headers } = next;
    const withCredentials = next.withCredentials || next.credentials === 'include';
    if (!toTarget({ url, headers, withCredentials }, {}).isPersonal) {
      watchForLateCredentials(next, task);
    } else if (!warnedEngines.has(engine)) {
      warnedEngines.add(engine);
      console.error(
        `${target.url}: an interceptor after etagInterceptor() adds credentials, so the cache ` +
          "cannot tell one user's responses from another's. Move etagInterceptor() after it, or " +
          'supply AuthProvider.identity$.',
      );
    }
    return next;
  }) as typeof clone;
}
