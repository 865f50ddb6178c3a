import { type ɵTabBus, ɵoutsideAngular } from 'ngx-etag-fetcher';
import { uniqueId } from '../snapshot/snapshot';
import { type MessageType, type Messages, messageChecks } from './messages';
import type { TabPlatform } from './tab-platform';

type Receiver<Type extends MessageType> = (message: Messages[Type], from: string) => void;

/** The line to the other tabs. What is sent together travels as one `[tab, ...[type, body]]`. */
export class TabChannel implements ɵTabBus {
  readonly tab = uniqueId();
  readonly #channel: ReturnType<TabPlatform['openChannel']>;
  readonly #checks = messageChecks();
  readonly #receivers = new Map<unknown, Set<Receiver<never>>>();
  #outbox: [MessageType, unknown][] = [];
  #isClosed = false;

  constructor(platform: TabPlatform, name: string) {
    this.#channel = platform.openChannel(name);
    ɵoutsideAngular(() => (this.#channel.onmessage = ({ data }) => this.#receive(data)));
  }

  send<Type extends MessageType>(type: Type, message: Messages[Type]): void {
    if (this.#outbox.push([type, message]) > 1) return;
    ɵoutsideAngular(() => queueMicrotask(() => this.#flush()));
  }

  on<Type extends MessageType>(type: Type, receive: Receiver<Type>): () => void {
    const receivers = this.#receivers.get(type) ?? new Set();
    this.#receivers.set(type, receivers.add(receive));
    return () => void receivers.delete(receive);
  }

  post(topic: string, message: unknown): void {
    // Cloned now, so that what cannot be cloned fails its sender and not the whole batch.
    this.send('topic', { topic, message: structuredClone(message) });
  }

  listen(topic: string, receive: (message: unknown) => void): () => void {
    return this.on('topic', (posted) => posted.topic === topic && receive(posted.message));
  }

  close(): void {
    this.#flush();
    this.#isClosed = true;
    this.#channel.close();
  }

  #flush(): void {
    const messages = this.#outbox;
    this.#outbox = [];
    if (messages.length && !this.#isClosed) this.#channel.postMessage([this.tab, ...messages]);
  }

  #receive(batch: unknown): void {
    if (!Array.isArray(batch) || typeof batch[0] !== 'string') return;
    for (const item of batch.slice(1)) {
      const [type, message] = Array.isArray(item) ? item : [];
      const receivers = this.#receivers.get(type);
      if (!receivers || !this.#checks[type as MessageType](message)) continue;
      for (const receive of [...receivers]) receive(message as never, batch[0]);
    }
  }
}
