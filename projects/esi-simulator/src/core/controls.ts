import type { RouteDefinition } from '../routes/defined-route';
import type { Recording } from '../routes/recorded-route';
import type { Fault } from './faults';
import type { LogEntry } from './request-log';
import type { Settings } from './settings';
import type { Change } from './timeline';

/** What a test can do to a simulator. Arguments and results are JSON, so they can cross HTTP. */
export interface Controls {
  /** Changes settings everywhere, or where the path pattern matches. */
  configure(settings: Settings, path?: string): void;
  /** Changes the seeded data at a path and starts a new cache window. */
  change(path: string, change?: Change): void;
  /** Adds a route, which outranks all earlier ones. */
  defineRoute(definition: RouteDefinition): void;
  /** Replaces the body of a defined or replayed route at once, within its window. */
  setBody(path: string, body: unknown): void;
  addFault(fault: Fault): void;
  clearFaults(): void;
  /** Acts as another client that empties the path's bucket or, if it has none, the error limit. */
  drain(path: string, options?: { leave?: number; authorization?: string }): void;
  /** Fills every bucket and the error limit. */
  refill(): void;
  /** Requests without preflights, oldest first. */
  requests(path?: string): LogEntry[];
  /** Requests and preflights, oldest first. */
  log(path?: string): LogEntry[];
  clearLog(): void;
  /** The recordings being replayed, without their bodies. */
  recordings(): Omit<Recording, 'body'>[];
}

export const CONTROL_NAMES = [
  'configure',
  'change',
  'defineRoute',
  'setBody',
  'addFault',
  'clearFaults',
  'drain',
  'refill',
  'requests',
  'log',
  'clearLog',
  'recordings',
] as const satisfies readonly (keyof Controls)[];
