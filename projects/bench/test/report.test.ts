import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inTurn, quantile } from '../src/in-turn';
import { readOptions } from '../src/options';
import { toMarkdown } from '../src/report/markdown';
import { atLeast, atMost, best } from '../src/report/section';
import { sameData } from '../src/same-data';

test('contestants take turns, and each figure is the median of the rounds', async () => {
  const order: string[] = [];
  const results = await inTurn(['a', 'b'], 3, async (name, round) => {
    order.push(name);
    return { ms: [9, 100, 20][round] * (name === 'a' ? 1 : 2) };
  });
  assert.deepEqual(order, ['a', 'b', 'b', 'a', 'a', 'b']);
  assert.deepEqual(results, { a: { ms: 20 }, b: { ms: 40 } });
  assert.equal(quantile([10, 2], 0.5), 6);
});

test('a section shows ratios, and which targets hold', () => {
  const results = { a: { ms: 400 }, b: { ms: 1500 } };
  const markdown = toMarkdown({
    title: 'Speed',
    columns: [{ key: 'ms', heading: 'Time', withRatio: true }],
    results,
    verdicts: [
      atMost(400, 'Best', best(results, 'ms', 'a', 'b')),
      atLeast(4, 'Lead', 3.75),
      atMost(1, 'Absent', best(results, 'ms', 'c')),
    ],
  });
  assert.deepEqual(markdown.replace(/ +/g, ' ').match(/^\| \w.*/gm), [
    '| a | 400 |',
    '| b | 1,500 (3.75×) |',
    '| Target | Measured | Holds |',
    '| Best: at most 400 | 400 | yes |',
    '| Lead: at least 4 | 3.75 | **no** |',
    '| Absent: at most 1 | | not measured |',
  ]);
});

test('a contestant with other data ends the run', () => {
  const check = sameData();
  check('load', 'a', { sum: 1 });
  check('load', 'b', { sum: 1 });
  check('refresh', 'b', { sum: 2 });
  assert.throws(() => check('load', 'c', { sum: 2 }), /c has {"sum":2}, but a has {"sum":1}/);
});

test('wrong arguments are refused by name', () => {
  assert.throws(() => readOptions(['pagd'], ['paged']), /"pagd": choose among paged/);
  assert.throws(() => readOptions(['--rounds', '0'], ['paged']), /--rounds takes/);
});
