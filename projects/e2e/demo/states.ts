import assert from 'node:assert/strict';
import { test } from 'node:test';
import { type OpenDemo, shows, showsDuring } from './open-demo';
import { seriousFindings } from './walk';

export function stateTests(open: OpenDemo) {
  test('shows loading, stale and error states as the switches are thrown', async (t) => {
    const { sim, page, card } = await open(t, {
      windowSeconds: 2,
      orderPages: 1,
      expectedErrors: /status of (503|429)/,
    });
    const status = card('Server status');
    const choose = async (name: string) => {
      await page.getByRole('radio', { name }).check();
      await page.waitForFunction((mode) => Object.values(localStorage).includes(mode), name);
    };
    await page.goto('/prices');
    await shows(status, 'Pilots online');

    await choose('Failing');
    await shows(status, 'ESI is having trouble (HTTP 503). This is the last data that it sent.');
    await shows(status, /^Stale$/);
    await shows(status, 'Pilots online');
    await page.getByRole('link', { name: 'Order book' }).click();
    await shows(card('Orders').getByRole('alert'), 'ESI is having trouble (HTTP 503).');
    assert.deepEqual(await seriousFindings(page), []);

    await choose('Slow');
    const region = page.getByLabel('Region');
    await showsDuring(card('Orders'), 'Loading', () => region.selectOption({ index: 1 }));
    await shows(card('Orders'), '1,000 orders');
    assert.equal(sim.handle({ method: 'GET', url: '/wars', headers: {} }).delayMs, 800);

    await choose('Rate-limited');
    await page.getByRole('link', { name: 'Prices' }).click();
    await shows(status, 'ESI has asked us to slow down.');
    await shows(card('Budgets'), /paused for \d s/);
    await choose('Healthy');
    await shows(status, /^Live$/);
    assert.equal(await status.getByRole('status').count(), 0);
  });
}
