export const WATCHERS = 1000;
export const TABS = 3;
export const ORDER_PAGES = 3;
export const PAGE_SIZE = 10;
export const ORDER_ROWS = ORDER_PAGES * PAGE_SIZE;

const RESOURCES = 400;

/** Private numbers, and one public paged list in ten. */
export function resourcePaths(): string[] {
  return Array.from({ length: RESOURCES }, (_, at) =>
    at % 10 ? `/characters/${90_000_000 + at}/wallet` : `/markets/${10_000_000 + at}/orders`,
  );
}

/** Each resource is watched in two or three tabs. */
export function pathsOfTab(tab: number): string[] {
  const paths = resourcePaths();
  return Array.from({ length: WATCHERS }, (_, at) => paths[at % RESOURCES]!).filter(
    (_, at) => at % TABS === tab,
  );
}
