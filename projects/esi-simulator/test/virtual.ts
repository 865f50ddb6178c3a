import { Simulator, type SimulatorOptions } from '../src';

export const START = Date.UTC(2026, 5, 1, 12);

/** A simulator whose clock starts 400 ms past `START` and moves only by `wait`. */
export function onVirtualTime(options: SimulatorOptions = {}) {
  let time = START + 400;
  const sim = new Simulator({ ...options, now: () => time });
  const get = (url: string, headers = {}) => sim.handle({ method: 'GET', url, headers });
  return {
    sim,
    get,
    json: (url: string, headers = {}) => JSON.parse(get(url, headers).body),
    wait: (seconds: number) => (time += seconds * 1000),
  };
}

export function secondsFromStart(httpDate: string) {
  return (Date.parse(httpDate) - START) / 1000;
}
