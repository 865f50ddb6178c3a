import { Subscription } from 'rxjs';
import { EtagFetcherError, toFetcherError } from '../model/etag-fetcher-error';
import { outsideAngular } from '../platform/zone';
import { conditionalGet } from './conditional-get';
import type { Content } from './content';
import type { Engine } from './engine';
import type { Feed } from './feed';
import type { Session } from './session';
import type { Settings, Target } from './target';
import type { Task } from './task';
import type { View } from './view';

/**
 * Why a load runs. `poll`: it is time. `fresh`: a caller wants an unexpired value. `web`: one from
 * the server. `force`: one from a request sent after the call. `more`: the next page of a list.
 */
export type Need = 'poll' | 'fresh' | 'web' | 'force' | 'more';

const MAX_CHURN = 5;
const LIMIT_NAMES = ['timeout', 'maxResponseBytes', 'maxPages'] as const;

/** One attempt to renew a feed, on behalf of one of its views. It starts by itself. */
export class Load implements Task {
  readonly feed: Feed;
  readonly need: Need;
  readonly engine: Engine;
  readonly session: Session;
  readonly who: string;
  readonly target: Target;
  readonly settings: Settings;
  readonly scope = new Subscription();
  isBackground: boolean;
  hasDispatched = false;
  readonly #releaseApp?: () => void;

  constructor(feed: Feed, view: View, need: Need, isBackground: boolean) {
    this.feed = feed;
    this.need = need;
    this.engine = feed.engine;
    this.session = view.session;
    this.who = feed.who;
    this.target = view.target;
    this.settings = withWidestLimits(view, feed.views);
    this.isBackground = isBackground;
    // HttpClient covers each request, but a render must also wait through the gaps between them.
    if (!isBackground) this.scope.add((this.#releaseApp = this.engine.app?.tasks.add()));
    outsideAngular(() => Promise.resolve().then(() => this.#run()));
  }

  onWait(): void {
    if (!this.engine.isServer) this.#releaseApp?.();
    if (this.hasDispatched || this.feed.isStale) return;
    this.feed.isStale = true;
    this.feed.notify();
  }

  onDispatch(): void {
    if (this.hasDispatched) return;
    this.hasDispatched = true;
    this.feed.notify();
  }

  onWrongUser(): void {
    for (const view of this.feed.views) if (view.session === this.session) view.whoChanged();
    if (!this.scope.closed) this.feed.restart();
  }

  async #run(): Promise<void> {
    const { feed, engine, session, scope } = this;
    let content: Content | undefined;
    let error: EtagFetcherError | undefined;
    try {
      if (scope.closed) return;
      if (!this.target.request.url) {
        throw new EtagFetcherError('request', '""', 'the URL is not set', { retryable: false });
      }
      if (session.churn > MAX_CHURN) {
        const reason = 'the auth headers keep changing; supply AuthProvider.identity$';
        throw new EtagFetcherError('request', feed.url, reason, { retryable: false });
      }
      if (await this.#prepare()) content = await this.#read();
    } catch (cause) {
      error = toFetcherError(cause, 'request', feed.url);
    }
    if (scope.closed) return;
    feed.load = undefined;
    session.churn = 0;
    if (error) feed.fail(error);
    // Further pages do not renew the earlier ones.
    if (content) feed.adopt(content, feed.isInvalid && this.need === 'more');
    for (const plugin of engine.plugins) plugin.settled?.(this);
    feed.update();
    scope.unsubscribe();
  }

  /** Lets plugins supply content. Returns whether a request is still needed. */
  async #prepare(): Promise<boolean> {
    for (const plugin of this.engine.plugins) {
      if (!plugin.prepare) continue;
      await plugin.prepare(this);
      if (this.scope.closed || this.feed.satisfies(this.need, this.settings)) return false;
    }
    return true;
  }

  async #read(): Promise<Content> {
    const { source } = this.settings;
    if (source) return source.load(this);
    const { url } = this.target.request;
    const { response } = await conditionalGet(this, url, this.feed.content?.response);
    return { raw: response.body, response, source: 'network' };
  }
}

/** The load serves all views, so one's tight limit must not starve another. */
function withWidestLimits({ settings: own }: View, views: readonly View[]): Settings {
  let widest = own;
  for (const { isActive, settings } of views) {
    for (const name of isActive ? LIMIT_NAMES : []) {
      if (settings[name]! > widest[name]!) widest = { ...widest, [name]: settings[name] };
    }
  }
  return widest;
}
