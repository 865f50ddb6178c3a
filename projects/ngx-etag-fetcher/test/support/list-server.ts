import type { Reply, Server } from './virtual-backend';
import type { VirtualClock } from './virtual-clock';
import { httpDate } from './scripted-server';

export interface Row {
  id: number;
  version: number;
}

export type ListStyle =
  | 'shared stamp'
  | 'own stamps'
  | 'no stamp'
  | 'link'
  | 'backward'
  | 'inclusive'
  | 'forward'
  | 'cursor';

/** One list, served in any paging style, that remembers each state that it has been in. */
export class ListServer {
  rows: Row[] = [];
  readonly snapshots: Row[][] = [];
  pageSize = 3;
  /** Runs before each answer. */
  onRequest: (url: URL) => Reply | void = () => undefined;
  #ids = 0;
  #versions = 0;
  readonly #pageStamps = new Map<number, { body: string; stamp: number }>();

  constructor(
    readonly style: ListStyle,
    private readonly clock: VirtualClock,
    size: number,
  ) {
    this.change((rows) => rows.push(...Array.from({ length: size }, () => this.newRow())));
  }

  newRow(id = ++this.#ids): Row {
    return { id, version: ++this.#versions };
  }

  change(edit: (rows: Row[]) => unknown) {
    edit((this.rows = [...this.rows]));
    this.snapshots.push(this.rows);
  }

  readonly handle: Server = (request) => {
    const url = new URL(request.url, location.origin);
    const reply = this.onRequest(url) ?? this.#answer(url);
    if (reply.status || reply.connection) return reply;
    const etag = `"${encodeURIComponent(reply.body!)}"`;
    const headers = { 'cache-control': 'max-age=10', etag, ...reply.headers };
    return request.headers['if-none-match'] === etag
      ? { status: 304, headers }
      : { ...reply, headers };
  };

  #answer({ searchParams: query, pathname }: URL): Reply {
    const { rows, style, pageSize } = this;
    if (style === 'cursor') return this.#cursorPage(query);
    if (style === 'backward' || style === 'inclusive' || style === 'forward') {
      const from = query.has('from_id') ? +query.get('from_id')! : undefined;
      const ordered = style === 'forward' ? rows : [...rows].reverse();
      const isAhead = ({ id }: Row) =>
        from === undefined ||
        (style === 'forward' ? id > from : id < from + +(style === 'inclusive'));
      return { body: JSON.stringify(ordered.filter(isAhead).slice(0, pageSize)) };
    }
    const page = +(query.get('page') ?? 1);
    const count = Math.max(1, Math.ceil(rows.length / pageSize));
    if (page > count) return { status: 404 };
    const body = JSON.stringify(rows.slice((page - 1) * pageSize, page * pageSize));
    if (style === 'link') {
      const link = (number: number, rel: string) => `<${pathname}?page=${number}>; rel="${rel}"`;
      const links =
        page < count ? [link(page + 1, 'next'), link(count, 'last')] : [link(1, 'first')];
      return { body, headers: { link: links.join(', ') } };
    }
    const headers: Record<string, string> = { 'x-pages': `${count}` };
    const start = Date.UTC(2029, 0);
    if (style === 'shared stamp')
      headers['last-modified'] = httpDate(start + this.snapshots.length * 1000);
    if (style === 'own stamps') {
      if (this.#pageStamps.get(page)?.body !== body) {
        this.#pageStamps.set(page, { body, stamp: this.clock.now - page * 3_600_000 });
      }
      headers['last-modified'] = httpDate(this.#pageStamps.get(page)!.stamp);
    }
    return { body, headers };
  }

  #cursorPage(query: URLSearchParams): Reply {
    const byAge = [...this.rows].sort((a, b) => a.version - b.version);
    const [before, after] = [query.get('before'), query.get('after')];
    const size = before && +before % 2 ? 1 : this.pageSize;
    const items = after
      ? byAge.filter(({ version }) => version > +after).slice(0, size)
      : byAge.filter(({ version }) => version < +(before ?? Infinity)).slice(-size);
    const cursor = items[0] && { before: `${items[0].version}`, after: `${items.at(-1)!.version}` };
    return { body: JSON.stringify({ items, cursor }) };
  }
}
