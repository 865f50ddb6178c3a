import { outsideAngular } from './zone';

/** Time, chance and the page's state: all that the engine needs replaced to run on virtual time. */
export interface Environment {
  /** Epoch milliseconds that never run backwards. */
  now(): number;
  random(): number;
  /** Returns a function that cancels the timer. */
  setTimer(callback: () => void, delay: number): () => void;
  /** Whether the page is visible and online. */
  isActive(): boolean;
  /** Calls back when `isActive` may have changed. Returns a function that stops it. */
  onActivityChange(callback: () => void): () => void;
}

let correction = 0;
let lastDrift = Infinity;

export const browserEnvironment: Environment = {
  // Date counts time asleep, which performance.now may not; but Date can be set back.
  now() {
    const time = Date.now();
    const drift = performance.now() - time;
    if (drift - lastDrift > 1000) correction += Math.round(drift - lastDrift);
    lastDrift = drift;
    return time + correction;
  },
  random: Math.random,
  setTimer(callback, delay) {
    const timer = outsideAngular(() => setTimeout(callback, delay));
    return () => clearTimeout(timer);
  },
  isActive: () => !globalThis.document?.hidden && globalThis.navigator?.onLine !== false,
  onActivityChange(callback) {
    const listening = new AbortController();
    outsideAngular(() => {
      for (const type of ['visibilitychange', 'online']) {
        globalThis.addEventListener?.(type, callback, { capture: true, signal: listening.signal });
      }
    });
    return () => listening.abort();
  },
};
