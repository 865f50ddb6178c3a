import { finished } from 'node:stream/promises';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { findProjectFiles } from '../workspace';
import type { Tally } from './tally';

/** Runs the matching `*.test.ts` files. Their processes inherit the tsx loader from this one. */
export async function runNodeTests(filters: readonly string[]): Promise<Tally> {
  const tally: Tally = { passed: 0, failed: 0, skipped: 0 };
  const files = findProjectFiles('.test.ts', filters);
  if (files.length === 0) return tally;

  // Most files wait for cache windows or installs much of the time. More would starve the timed ones.
  const tests = run({ files, concurrency: 2 });
  tests.on('test:pass', ({ details, skip, todo }) => {
    if (details.type !== 'suite') tally[skip || todo ? 'skipped' : 'passed']++;
  });
  tests.on('test:fail', ({ details: { error } }) => {
    // A parent fails along with its subtests, which have been counted already.
    if (!('failureType' in error && error.failureType === 'subtestsFailed')) tally.failed++;
  });
  const report = tests.compose(new spec());
  report.pipe(process.stdout);
  await finished(report);
  return tally;
}
