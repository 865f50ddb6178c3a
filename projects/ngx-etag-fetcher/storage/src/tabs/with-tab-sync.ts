import { inject } from '@angular/core';
import type { EtagFeature } from 'ngx-etag-fetcher';
import { journalOf } from '../snapshot/journal';
import { SharedInvalidations } from './shared-invalidations';
import { TabChannel } from './tab-channel';
import { TAB_PLATFORM } from './tab-platform';
import { TabSync } from './tab-sync';

/** Tabs that speak another version of the messages must not wait for each other. */
const PROTOCOL = 1;

/**
 * Lets one tab poll each resource for all, and shares invalidations. `name` keeps apart apps on one
 * origin that must not share. On the server, or without Web Locks, it does nothing.
 *
 * ```ts
 * provideEtagFetcher(withTabSync())
 * ```
 */
export function withTabSync({ name = '' }: { name?: string } = {}): EtagFeature {
  return {
    ɵinstall(engine) {
      const platform = !engine.isServer && !engine.tabs && inject(TAB_PLATFORM);
      if (!platform) return;
      const fullName = `ngx-etag-fetcher:${PROTOCOL}:${encodeURIComponent(name)}`;
      const journal = journalOf(engine);
      const channel = (engine.tabs = new TabChannel(platform, fullName));
      engine.plugins.push(new TabSync(engine, journal, platform, channel, fullName));
      new SharedInvalidations(engine, journal, channel);
      engine.scope.add(() => channel.close());
    },
  };
}
