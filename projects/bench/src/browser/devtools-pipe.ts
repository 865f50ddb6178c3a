import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

interface Message {
  id?: number;
  method?: string;
  sessionId?: string;
  params?: unknown;
  result?: unknown;
  error?: { message: string };
}

/** The DevTools protocol over a pipe. Events are emitted as `(params, sessionId)`. */
export class DevToolsPipe extends EventEmitter {
  readonly #waiting = new Map<number, (reply: Message) => void>();
  #lastId = 0;

  constructor(
    private readonly toBrowser: Writable,
    fromBrowser: Readable,
  ) {
    super();
    let unfinished = '';
    fromBrowser.setEncoding('utf8').on('data', (chunk: string) => {
      const texts = chunk.split('\0');
      texts[0] = unfinished + texts[0];
      unfinished = texts.pop()!;
      for (const text of texts) this.#receive(JSON.parse(text));
    });
    fromBrowser.on('close', () => this.#failAll('Chromium has exited'));
    toBrowser.on('error', ({ message }) => this.#failAll(message));
    this.on('Inspector.targetCrashed', () => this.#failAll('the tab has crashed'));
  }

  send<Result>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      if (!this.toBrowser.writable) throw new Error(`${method}: Chromium has exited`);
      this.#waiting.set(id, ({ result, error }) => {
        this.#waiting.delete(id);
        if (error) reject(new Error(`${method}: ${error.message}`));
        else resolve(result as Result);
      });
      this.toBrowser.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
  }

  #receive(message: Message): void {
    if (message.id) this.#waiting.get(message.id)?.(message);
    else this.emit(message.method!, message.params, message.sessionId);
  }

  #failAll(message: string): void {
    for (const settle of this.#waiting.values()) settle({ error: { message } });
  }
}
