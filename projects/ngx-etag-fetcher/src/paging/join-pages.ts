import { concatPages, pagesOfList } from '../model/list-pages';

/** A converter from pages of rows to one list, which converts each page once. */
export function joinPages(convertPage: (rows: unknown) => unknown): (pages: unknown) => unknown[] {
  const converted = new WeakMap<object, unknown[]>();
  return (raw) => {
    const pages = (raw as object[]).map((rows) => {
      if (!converted.has(rows)) converted.set(rows, convertPage(rows) as unknown[]);
      return converted.get(rows)!;
    });
    const list = concatPages(pages);
    pagesOfList.set(list, pages);
    return list;
  };
}
