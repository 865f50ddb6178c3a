import { setTimeout as sleep } from 'node:timers/promises';

/** Asks until `findProblem` has none, and throws the last one if the time runs out. */
export async function waitUntilSound(
  findProblem: () => string | undefined | false | Promise<string | undefined | false>,
  { timeoutMs = 30_000, everyMs = 100 } = {},
): Promise<void> {
  const deadline = Date.now() + timeoutMs;
  for (let problem; (problem = await findProblem()); await sleep(everyMs)) {
    if (Date.now() > deadline) throw new Error(`After ${timeoutMs / 1000} s, ${problem}`);
  }
}
