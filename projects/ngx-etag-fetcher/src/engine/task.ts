import type { Subscription } from 'rxjs';
import type { Engine } from './engine';
import type { Session } from './session';
import type { Settings, Target } from './target';

/** Work that sends requests for one identity: a load or a write. */
export interface Task {
  readonly engine: Engine;
  readonly session: Session;
  readonly who: string;
  readonly target: Target;
  readonly settings: Settings;
  /** Closing it aborts the task's requests, whose promises then never settle. */
  readonly scope: Subscription;
  /** A poll, for which no user is waiting. */
  readonly isBackground: boolean;
  /** A plugin is holding a request back, perhaps for minutes. */
  onWait?(): void;
  onDispatch?(): void;
  /** The auth headers are not `who`'s. It must throw, or close the scope. */
  onWrongUser(): void;
}
