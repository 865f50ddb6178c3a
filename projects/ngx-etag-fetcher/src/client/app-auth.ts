import { Injector, inject } from '@angular/core';
import type { Engine } from '../engine/engine';
import { AuthProvider } from '../model/auth-provider';

/** Gets the app's provider on first use, since that provider may itself inject the client. */
export function injectAppAuth(engine: Engine): () => AuthProvider {
  const injector = inject(Injector);
  let auth: AuthProvider | undefined;
  return () => {
    if (auth) return auth;
    const session = engine.sessionOf((auth = injector.get(AuthProvider)));
    // A logout must clear the cache even while nothing is being watched.
    const member = { whoChanged: (): void => undefined };
    session.join(member);
    engine.scope.add(() => session.leave(member));
    return auth;
  };
}
