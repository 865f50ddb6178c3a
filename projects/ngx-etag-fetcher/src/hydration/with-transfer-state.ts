import type { EtagFeature } from '../engine/setup';
import type { EntryInfo } from '../model/options';
import { handOver } from './hand-over';
import { takeOver } from './take-over';

declare const ngServerMode: boolean | undefined;

/** The options of `withTransferState`. */
export interface TransferStateOptions {
  /**
   * Also transfers the responses of users whom `AuthProvider.identity$` names. The page must then
   * be kept out of shared caches.
   */
  includeSignedIn?: boolean;
  /** Response headers to transfer, besides those that caching and the built-in paging read. */
  includeHeaders?: readonly string[];
  /** Leaves out the entries for which it returns false. */
  filter?: (entry: EntryInfo) => boolean;
  /** A CDN or a service worker may serve the page long after it was rendered. */
  cachedPage?: boolean;
}

/**
 * Hands what the server's render has loaded to the browser, with its validators and what is left
 * of its lifetimes. It belongs in the providers that both sides share.
 *
 * ```ts
 * providers: [provideClientHydration(), provideEtagFetcher(withTransferState())]
 * ```
 */
export function withTransferState(options: TransferStateOptions = {}): EtagFeature {
  return {
    ɵinstall(engine) {
      // The CLI defines the constant, which drops the server's half from the browser's bundle.
      if ((typeof ngServerMode === 'undefined' || ngServerMode) && engine.isServer) {
        handOver(engine, options);
      } else {
        takeOver(engine, options);
      }
    },
  };
}
