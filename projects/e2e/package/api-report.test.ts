import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { apiReport, reportFile } from './api-report';

test('the public API is as reported; if the change is meant, run "npm run api-report"', async () => {
  const committed = readFileSync(reportFile, 'utf8');
  assert.deepEqual((await apiReport()).split('\n'), committed.split(/\r?\n/));
});
