import { runModel } from './run-model';

const SEEDS = Number((globalThis as any).__karma__.config.settings.modelSeeds ?? 300);
const PER_SPEC = 10;

describe('the engine, under random use and faults', () => {
  // A reset that outlives its last subscriber logs its failure.
  beforeEach(() => spyOn(console, 'error'));

  for (let first = 0; first < SEEDS; first += PER_SPEC) {
    const end = Math.min(first + PER_SPEC, SEEDS);
    it(`keeps its rules for seeds ${first} to ${end - 1}`, async () => {
      for (let seed = first; seed < end; seed++) {
        expect((await runModel(seed))[0])
          .withContext(`seed ${seed}`)
          .toBeUndefined();
      }
    });
  }
});
