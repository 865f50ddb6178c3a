import axe from 'axe-core';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Page } from 'playwright-core';
import { PILOTS } from '../../esi-simulator/src/sso';
import { type OpenDemo, rowsOf, shows } from './open-demo';

const SCREENS = {
  'a light desktop': { colorScheme: 'light', viewport: { width: 1280, height: 860 } },
  'a dark phone': { colorScheme: 'dark', viewport: { width: 360, height: 740 } },
} as const;

export async function seriousFindings(page: Page) {
  if (await page.evaluate('!globalThis.axe')) await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate<axe.AxeResults>('axe.run()');
  assert.ok(passes.some(({ id }) => id === 'color-contrast'));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export function walkTests(open: OpenDemo) {
  for (const [screen, browser] of Object.entries(SCREENS)) {
    test(`has no console error or serious axe finding on any page, on ${screen}`, async (t) => {
      const { page, card, button, signIn } = await open(t, { browser, orderPages: 2 });
      const check = async (place: string) => {
        assert.deepEqual(await seriousFindings(page), [], place);
        const width = await page.evaluate('document.documentElement.scrollWidth');
        assert.equal(width, browser.viewport.width, place);
      };
      const visit = (name: string) => page.getByRole('link', { name }).press('Enter');

      await page.goto('/');
      await rowsOf(card('Market prices')).first().waitFor();
      await shows(card('Budgets'), /^\s*status/);
      await check('prices');
      await visit('Order book');
      await rowsOf(card('Orders')).first().waitFor();
      await page.getByRole('slider').waitFor();
      await check('orders');
      await visit('Characters');
      await button('Sign in').waitFor();
      await check('signed out');
      await signIn(PILOTS[0]);
      await rowsOf(card('Assets')).first().waitFor();
      await card('Trade partners').getByRole('button').first().waitFor();
      await check('signed in');

      await button('ETag devtools').press('Enter');
      for (const tab of ['Resources', 'Timeline', 'Budgets']) {
        await button(tab).press('Enter');
        await page.getByRole('group', { name: tab }).getByRole('rowheader').first().waitFor();
        await check(tab);
      }
    });
  }

  test('reaches every control of a page with the Tab key, and shows the focus', async (t) => {
    const { page, card } = await open(t, { frozen: true, orderPages: 1, pageSize: 3 });
    await page.goto('/orders');
    await rowsOf(card('Orders')).nth(2).waitFor();
    await page.getByRole('slider').waitFor();
    const controls = page.locator('a, button, select, input:not([type=radio]), :checked:is(input)');
    const missed = new Set((await controls.all()).keys());
    for (let presses = missed.size + 3; presses > 0; presses--) {
      await page.keyboard.press('Tab');
      const focused = await controls.evaluateAll((all) =>
        all.findIndex((el) => el.matches(':focus') && getComputedStyle(el).outlineStyle !== 'none'),
      );
      missed.delete(focused);
    }
    assert.deepEqual([...missed], []);
  });
}
