import { parseUrl, type HeaderMap, type ParsedRequest } from './messages';
import { matchesPattern } from './path-pattern';

export interface LogEntry {
  /** Milliseconds on the injected clock, without skew. */
  time: number;
  method: string;
  /** Path and query. */
  url: string;
  headers: HeaderMap;
  body: string;
  /** 0 when the connection hung or was dropped. */
  status: number;
  preflight: boolean;
  /** Whether it came before the `Expires` last sent for this URL and `Authorization`. */
  early: boolean;
  /** The `Expires` of its answer, on the same clock as `time`. */
  expires?: number;
  /** Whether the client went away before the answer. Set by the HTTP server. */
  aborted: boolean;
}

// Bounds the memory of a simulator that is left running.
const MAX_ENTRIES = 200_000;

export class RequestLog {
  private entries: LogEntry[] = [];
  private readonly expiries = new Map<string, number>();

  record(
    request: ParsedRequest,
    outcome: Pick<LogEntry, 'time' | 'status' | 'preflight' | 'expires'>,
  ): LogEntry {
    const { method, headers, body } = request;
    const url = request.url.pathname + request.url.search;
    const key = `${method} ${url} ${headers['authorization']}`;
    const early = outcome.time < (this.expiries.get(key) ?? -Infinity);
    if (outcome.expires !== undefined) this.expiries.set(key, outcome.expires);

    const entry = { method, url, headers, body, ...outcome, early, aborted: false };
    if (this.entries.push(entry) > MAX_ENTRIES) this.entries.splice(0, MAX_ENTRIES / 2);
    return entry;
  }

  read(path?: string): LogEntry[] {
    return this.entries.filter(({ url }) => matchesPattern(path, parseUrl(url)));
  }

  clear(): void {
    this.entries = [];
  }
}
