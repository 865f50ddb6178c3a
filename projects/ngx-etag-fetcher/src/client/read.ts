import { Observable } from 'rxjs';
import type { Content, ValueSource } from '../engine/content';
import type { Feed } from '../engine/feed';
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
    let found: { feed?: Feed; content?: Content } = {};
    // What a feed held when this read reached it, which may take a lookup of the identity.
    const look = ({ feed, box }: View): View['box'] => {
      if (feed !== found.feed) found = { feed, content: feed?.content };
      return feed?.content && box;
    };
    const show = (stale: boolean): void => {
      if (look(view) === shown) return;
      shown = view.box;
      const content = view.feed!.content!;
      const { source } = content;
      subscriber.next({
        value: shown!.value as T,
        source: content === found.content && source !== 'transfer' ? 'memory' : source,
        stale,
        etag: stateOf(view).etag,
      });
    };
    const showCached = (): void => {
      const { feed } = view;
      if (!look(view) || shown || !strategy.startsWith('fast')) return;
      // Its one answer must not be older than a write.
      if (strategy === 'fast' && feed!.isInvalid) return;
      show(!feed!.satisfies('fresh', view.settings));
      if (strategy === 'fast') subscriber.complete();
    };
    const isBehind = (): unknown => strategy === 'fast' && shown;
    const request = view.ask(strategy === 'web' ? 'web' : 'fresh').subscribe({
      next: () => show(false),
      error: (error) => {
        // During a `Retry-After` the failure comes at once, ahead of the entry.
        showCached();
        if (isBehind()) view.feed!.report(error);
        else subscriber.error(error);
      },
      complete: () => subscriber.complete(),
    });
    if (!subscriber.closed) subscriber.add(view.observe({ select: look }).subscribe(showCached));
    // The revalidation behind `fast` outlives its subscriber.
    return () => isBehind() || request.unsubscribe();
  });
}
