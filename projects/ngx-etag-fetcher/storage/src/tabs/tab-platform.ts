import { InjectionToken } from '@angular/core';

/** What tab sync needs of the browser: all that must be replaced to run it on virtual time. */
export interface TabPlatform {
  readonly locks: Pick<LockManager, 'request'>;
  openChannel(name: string): Pick<BroadcastChannel, 'postMessage' | 'onmessage' | 'close'>;
  /** Calls back as the page is frozen or left, and as it comes back. Returns what stops that. */
  onSuspension(callback: (isSuspended: boolean) => void): () => void;
}

/** Null where the browser lacks a part, as on a page that is not a secure context. */
export const TAB_PLATFORM = /* @__PURE__ */ new InjectionToken<TabPlatform | null>('EtagTabs', {
  factory: () => {
    const locks = globalThis.navigator?.locks;
    if (!locks || typeof BroadcastChannel === 'undefined') return null;
    return { locks, openChannel: (name) => new BroadcastChannel(name), onSuspension };
  },
});

function onSuspension(callback: (isSuspended: boolean) => void): () => void {
  const listening = new AbortController();
  const events = { freeze: true, pagehide: true, resume: false, pageshow: false };
  for (const [type, isSuspended] of Object.entries(events)) {
    addEventListener(type, () => callback(isSuspended), {
      capture: true,
      signal: listening.signal,
    });
  }
  return () => listening.abort();
}
