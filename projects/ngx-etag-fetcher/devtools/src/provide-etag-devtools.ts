import {
  type EnvironmentProviders,
  makeEnvironmentProviders,
  provideEnvironmentInitializer,
} from '@angular/core';
import type { Observable } from 'rxjs';
import type { Budget } from './state/budget';
import { mountPanel } from './mount-panel';

declare const ngDevMode: unknown;

/** The options of `provideEtagDevtools`. */
export interface DevtoolsOptions {
  /** Rate limits to show: `() => inject(EsiClient).budgets$`. Runs in an injection context. */
  budgets?: () => Observable<readonly Budget[]>;
}

/**
 * Adds a panel that shows the cache and its traffic. It belongs in the root providers. In a
 * production build it does nothing, and the panel is not in the bundle.
 *
 * ```ts
 * bootstrapApplication(App, { providers: [provideHttpClient(), provideEtagDevtools()] });
 * ```
 */
export function provideEtagDevtools(options: DevtoolsOptions = {}): EnvironmentProviders {
  return typeof ngDevMode === 'undefined' || ngDevMode
    ? provideEnvironmentInitializer(() => mountPanel(options.budgets))
    : makeEnvironmentProviders([]);
}
