import type { Simulator } from '../../../esi-simulator/src';

/** What the simulator has at a path now; for a paged list, all its rows. It shows in the log. */
export function serverValue(simulator: Simulator, path: string): unknown {
  const read = (url: string): ReturnType<Simulator['handle']> =>
    simulator.handle({ method: 'GET', url, headers: {} });
  const { body, headers } = read(path);
  if (!headers['x-pages']) return JSON.parse(body);
  const pages = Array.from({ length: Number(headers['x-pages']) }, (_, at) => at + 1);
  return pages.flatMap((page) => JSON.parse(read(`${path}?page=${page}`).body));
}
