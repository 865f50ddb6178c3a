import type { Content, RouteContext } from '../core/route';
import type { DataState } from '../core/timeline';
import { requestedPage } from './parameters';
import { range } from './world';

export interface PagedList {
  defaultRows(pageSize: number): number;
  /** A row by its serial number. `edits` must show in the row. */
  row(serial: number, edits: number): unknown;
  filter?: (serial: number) => boolean;
}

const PAGE_SIZE = 1000;
// Rows leave at the front and join at the back, so a turnover moves rows between pages.
const ROWS_REPLACED_PER_GENERATION = 3;
const EDITED_ROW_SPACING = 10;

export function xPagesContent({ request, data, settings }: RouteContext, list: PagedList): Content {
  const pageSize = settings.pageSize ?? PAGE_SIZE;
  const firstSerial = data.generation * ROWS_REPLACED_PER_GENERATION;
  const allRows = data.rows ?? list.defaultRows(pageSize);
  const filtered = list.filter && range(firstSerial, allRows).filter(list.filter);
  const rows = filtered?.length ?? allRows;

  const pageCount = Math.max(1, Math.ceil(rows / pageSize));
  const page = requestedPage(request, pageCount);
  const offset = (page - 1) * pageSize;
  const length = Math.min(pageSize, rows - offset);
  const edits = countEdits(data, page, pageCount);

  return {
    headers: { 'x-pages': String(pageCount) },
    stamp: [data.generation, offset, length, edits].join(),
    render() {
      const serials =
        filtered?.slice(offset, offset + length) ?? range(firstSerial + offset, length);
      return JSON.stringify(
        serials.map((serial, position) =>
          list.row(serial, position % EDITED_ROW_SPACING === 0 ? edits : 0),
        ),
      );
    },
  };
}

/** A number of pages is spread evenly and ends on the last, so page 1 gives no hint of it. */
function countEdits({ pageEdits }: DataState, page: number, pageCount: number): number {
  return pageEdits.filter((pages) =>
    Array.isArray(pages)
      ? pages.includes(page)
      : Math.floor((page * pages) / pageCount) > Math.floor(((page - 1) * pages) / pageCount),
  ).length;
}
