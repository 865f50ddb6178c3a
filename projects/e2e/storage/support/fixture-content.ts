import type { Page } from 'playwright-core';
import type { Visitor } from './site';

export const FIXTURE_USER = 'ann';

/** One entry of each kind: inline, with its body apart, in numbered pages, and with a cursor. */
export const FIXTURE_VALUES = {
  '/small': { text: 'café\n' },
  '/large': 'x'.repeat(17_000),
  '/pages': [1, 2, 3],
  '/jobs': [{ id: 1 }],
};

export function serveFixture({ sim }: Visitor) {
  sim.defineRoute({ path: '/small', body: FIXTURE_VALUES['/small'], private: true });
  sim.defineRoute({ path: '/large', body: FIXTURE_VALUES['/large'] });
  sim.defineRoute({ path: '/pages', pages: [[1, 2], [3]] });
  sim.defineRoute({ path: '/jobs', body: { jobs: [{ id: 1 }], cursor: { after: 'saved' } } });
  sim.defineRoute({ path: '/jobs?after=saved', body: { jobs: [] } });
}

export function watchFixture(page: Page) {
  return page.evaluate(() => {
    app.watch(['/small', '/large']);
    app.watch(['/pages'], 'xPages');
    app.watch(['/jobs'], 'cursor');
  });
}
