import { Observable } from 'rxjs';
import type { ValueSource } from '../engine/content';
import type { View } from '../engine/view';
import { stateOf } from '../fetcher/fetcher-state';
import type { ReadStrategy } from '../model/options';

/** One answer from `EtagClient.get`. */
export interface ReadResult<T> {
  readonly value: T;
  /** `network` includes a cached value that the server has just confirmed with a 304. */
  readonly source: ValueSource;
  /** It has expired, and the server has not yet confirmed it. */
  readonly stale: boolean;
  /** The response's `ETag`, for `ifMatch`. */
  readonly etag: string | undefined;
}

const STRATEGIES = ['fresh', 'fast', 'fast-and-fresh', 'web'];

export function read<T>(view: View, strategy: ReadStrategy = 'fresh'): Observable<ReadResult<T>> {
  if (!STRATEGIES.includes(strategy)) throw new TypeError(`Unknown strategy "${strategy}"`);
  return new Observable((subscriber) => {
    let shown: View['box'];
    let isSubscribing = true;
    const show = (stale: boolean): void => {
      if (view.box === shown) return;
      shown = view.box;
      const source = view.feed!.content?.source ?? 'memory';
      const isFromMemory = isSubscribing ? source !== 'transfer' : stale && source === 'network';
      subscriber.next({
        value: shown!.value as T,
        source: isFromMemory ? 'memory' : source,
        stale,
        etag: stateOf(view).etag,
      });
    };
    const request = view.ask(strategy === 'web' ? 'web' : 'fresh').subscribe({
      next: () => show(false),
      error: (error) => (subscriber.closed ? view.feed!.report(error) : subscriber.error(error)),
      complete: () => subscriber.complete(),
    });
    if (strategy.startsWith('fast') && !subscriber.closed) {
      const cached = view.observe({ select: ({ box }) => box }).subscribe((box) => {
        if (!box || shown) return;
        show(!view.feed!.satisfies('fresh', view.settings));
        if (strategy === 'fast') subscriber.complete();
      });
      subscriber.add(cached);
    }
    isSubscribing = false;
    // The revalidation behind `fast` outlives its subscriber.
    return () => (strategy === 'fast' && shown) || request.unsubscribe();
  });
}
