import type { EtagStore } from 'ngx-etag-fetcher/storage';
import type { VirtualClock } from '../../../test/support/virtual-clock';

type Method = keyof EtagStore;

/** A store on virtual time, which can be slow, fail or hang. */
export class MemoryStore implements EtagStore {
  /** Before a call takes effect, and again before it returns. So calls can overtake each other. */
  latency = () => 0;
  fault?: (method: Method, key: string) => Error | 'hang' | undefined;
  readonly calls: { method: Method; key: string; value?: string }[] = [];

  constructor(
    private readonly clock: VirtualClock,
    readonly values = new Map<string, any>(),
  ) {}

  /** The keys of entries and their parts, made readable. */
  get entryKeys() {
    return [...this.values.keys()]
      .filter((key) => key.startsWith('etag:v'))
      .map(decodeURIComponent);
  }

  /** Every key and value. */
  get text() {
    return [...this.entryKeys, ...this.values.values()].join('\n');
  }

  get(key: string) {
    return this.#call('get', key, () => this.values.get(key));
  }

  set(key: string, value: string) {
    return this.#call('set', key, () => this.values.set(key, value), value);
  }

  delete(key: string) {
    return this.#call('delete', key, () => this.values.delete(key));
  }

  keys(prefix: string) {
    return this.#call('keys', prefix, () => [...this.values.keys()]);
  }

  async #call<T>(method: Method, key: string, effect: () => T, value?: string) {
    this.calls.push({ method, key, value });
    const fault = this.fault?.(method, key);
    if (fault === 'hang') await new Promise(() => undefined);
    if (fault) throw fault;
    await this.#wait();
    const result = effect();
    await this.#wait();
    return result;
  }

  #wait() {
    const delay = this.latency();
    return delay && new Promise<void>((resolve) => this.clock.setTimer(resolve, delay));
  }
}
