import type { Reply, Server } from '../support/virtual-backend';
import { type AppOptions, virtualApp } from '../support/virtual-world';

/** JSON documents with strong ETags. Any write replaces the one at its path, if `If-Match` allows. */
export class DocumentServer {
  readonly documents = new Map<string, { body: unknown; version: number }>();
  readonly requests: Parameters<Server>[0][] = [];
  /** Sent with each answer to a read. */
  headers: Record<string, string> = { 'cache-control': 'max-age=60' };
  /** Each is laid over one coming answer. One with an error status also stops a write. */
  readonly faults: { read: Reply[]; write: Reply[] } = { read: [], write: [] };

  constructor(documents: Record<string, unknown>) {
    for (const [path, body] of Object.entries(documents)) this.set(path, body);
  }

  set(path: string, body: unknown) {
    const version = (this.documents.get(path)?.version ?? 0) + 1;
    this.documents.set(path, { body, version });
    return version;
  }

  /** Each request as `METHOD url`. */
  get log() {
    return this.requests.map(({ method, url }) => `${method} ${url}`);
  }

  readonly handle: Server = (request) => {
    this.requests.push(request);
    const path = new URL(request.url, location.href).pathname;
    const isRead = ['GET', 'HEAD'].includes(request.method) || path.endsWith('/search');
    const fault = this.faults[isRead ? 'read' : 'write'].shift();
    if (fault?.status && fault.status >= 400) return fault;
    const reply = isRead ? this.#read(path, request.headers) : this.#write(path, request);
    return { ...reply, ...fault };
  };

  #read(path: string, { 'if-none-match': known }: Record<string, string>): Reply {
    const document = this.documents.get(path);
    if (!document) return { status: 404, body: '{"error":"missing"}' };
    const headers = { etag: `"${document.version}"`, ...this.headers };
    if (known === headers.etag) return { status: 304, headers };
    return { headers, body: JSON.stringify(document.body) };
  }

  #write(path: string, { headers, body }: Parameters<Server>[0]): Reply {
    const expected = headers['if-match'];
    if (expected && expected !== `"${this.documents.get(path)?.version}"`) {
      return { status: 412, body: '{"error":"outdated"}' };
    }
    return { body: JSON.stringify({ version: this.set(path, JSON.parse(body || 'null')) }) };
  }
}

/** An app on virtual time, with a `DocumentServer` on the page's own origin. */
export async function documentApp(documents: Record<string, unknown>, options?: AppOptions) {
  const server = new DocumentServer(documents);
  const app = await virtualApp({ ...options, server: server.handle });
  /** Lets a round trip or two pass. */
  const settle = () => app.clock.advance(100);
  return { ...app, server, settle };
}
