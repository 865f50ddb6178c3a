import type { Engine } from '../engine/engine';
import type { Feed } from '../engine/feed';
import type { EntryMatch } from '../model/options';
import { type Matcher, atPath, forgiving, toMatcher } from './entry-matcher';
import type { OptimisticUpdate } from './write';

interface Edit {
  update: (body: unknown) => unknown;
  hasSucceeded?: boolean;
}

/** The edits shown on one feed, over the body that it had before the first of them. */
interface Draft {
  base: unknown;
  edits: Edit[];
}

const drafts = /* @__PURE__ */ new WeakMap<Feed, Draft>();
const enginesWithPlugin = /* @__PURE__ */ new WeakSet<Engine>();

/**
 * Shows a write's effect at once. It is taken back if the write fails, and otherwise gives way to
 * the server's next answer. `update` gets a copy of the body as the server sent it (all rows, for a
 * paged list) and returns the body to show.
 *
 * ```ts
 * client.execute({ url: '/api/todos', body: todo }, {
 *   optimistic: optimisticUpdate<Todo[]>('/api/todos', (todos) => [...todos, todo]),
 * });
 * ```
 */
export function optimisticUpdate<RawT>(
  match: EntryMatch,
  update: (body: RawT, url: string) => RawT,
): OptimisticUpdate {
  // A prefix would also hand `update` the bodies of the routes below it, which have other shapes.
  const isUnder = toMatcher(match);
  const isAt = typeof match === 'string' ? atPath(match) : isUnder;
  const matches: Matcher = (entry) => isUnder(entry) && isAt(entry);
  return {
    ɵapply(engine, who) {
      installPlugin(engine);
      const edited = [...engine.feeds.values()]
        .filter((feed) => feed.content && feed.who === who && matches(feed))
        .map((feed) => {
          const draft = drafts.get(feed) ?? { base: feed.content!.raw, edits: [] };
          const edit: Edit = { update: (body) => update(body as RawT, feed.url) };
          // Computed before anything is shown, so that a throwing `update` changes nothing.
          const raw = applyEdits(feed, (feed.override ?? feed.content!).raw, [edit]);
          return { feed, draft, edit, raw };
        });
      for (const { feed, draft, edit, raw } of edited) {
        draft.edits.push(edit);
        drafts.set(feed, draft);
        show(feed, { raw });
      }
      const isOutdated = forgiving(matches);
      return (hasSucceeded, hasOutdated) => {
        // Only a new answer replaces the edit, or tells whether a write that failed has landed.
        if (hasOutdated) engine.invalidate(isOutdated, false);
        for (const { feed, draft, edit } of edited) {
          edit.hasSucceeded = hasSucceeded;
          if (!hasSucceeded) takeBack(feed, draft, edit);
        }
      };
    },
  };
}

function applyEdits(feed: Feed, base: unknown, edits: Edit[]): unknown {
  const isPaged = !!feed.settings.source;
  // An update that changed the cached body in place could never be taken back.
  let body: unknown = structuredClone(isPaged ? (base as unknown[][]).flat() : base);
  for (const edit of edits) {
    body = edit.update(body);
    if (body === undefined) throw new TypeError('an optimistic update must return the new body');
  }
  return isPaged ? [body] : body;
}

function takeBack(feed: Feed, draft: Draft, edit: Edit): void {
  draft.edits = draft.edits.filter((other) => other !== edit);
  const isNeeded = draft.edits.some((other) => !other.hasSucceeded || feed.isInvalid);
  try {
    if (isNeeded) return show(feed, { raw: applyEdits(feed, draft.base, draft.edits) });
  } catch {
    // A later edit depended on this one, so the server's body is all that can be shown.
  }
  discard(feed, draft);
}

function discard(feed: Feed, draft: Draft): void {
  draft.edits = [];
  if (drafts.get(feed) !== draft) return;
  drafts.delete(feed);
  show(feed, undefined);
}

function show(feed: Feed, override: Feed['override']): void {
  feed.override = override;
  for (const view of feed.views) view.convert();
  feed.notify();
}

function installPlugin(engine: Engine): void {
  if (enginesWithPlugin.has(engine)) return;
  enginesWithPlugin.add(engine);
  engine.plugins.push({
    changed(feed) {
      const draft = drafts.get(feed);
      const isConfirmed = !feed.isInvalid && draft?.edits.every((edit) => edit.hasSucceeded);
      if (draft && isConfirmed) discard(feed, draft);
    },
  });
}
