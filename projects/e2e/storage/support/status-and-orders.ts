import type { Frame, Page } from 'playwright-core';

export const SMALL_MARKET = { frozen: true, pageSize: 200, orderPages: 3 };

/** Watches one plain resource and one list in pages. */
export function watchBoth(page: Page | Frame) {
  return page.evaluate(() => {
    app.watch(['/status']);
    app.watch(['/markets/1/orders'], 'xPages');
  });
}
