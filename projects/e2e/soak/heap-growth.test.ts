import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FLAT, heapGrowth } from './heap-growth';

test('a warm-up and a spike count as a flat heap, and a steady leak does not', () => {
  assert.equal(heapGrowth([50, 80, 95, 100, 101, 100, 100, 140, 130]), 0);
  assert.ok(heapGrowth([100, 102, 104, 106, 108, 110, 112, 114, 116]) > FLAT);
});
