import type { ɵEnvironment } from 'ngx-etag-fetcher';

interface Timer {
  due: number;
  callback: () => void;
}

const channel = new MessageChannel();
const waiting: (() => void)[] = [];
channel.port1.onmessage = () => waiting.shift()!();

/** Lets every pending promise run. Unlike `setTimeout`, a message is never throttled. */
export function flush() {
  return new Promise<void>((resolve) => {
    waiting.push(resolve);
    channel.port2.postMessage(0);
  });
}

/** A seeded generator of numbers in [0, 1). */
export function seededRandom(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** True time, which moves only when a test says so. */
export class VirtualClock {
  now = Date.UTC(2030, 0, 1);
  #timers: Timer[] = [];

  setTimer(callback: () => void, delay: number) {
    const timer = { due: this.now + delay, callback };
    const later = this.#timers.findIndex(({ due }) => due > timer.due);
    this.#timers.splice(later < 0 ? this.#timers.length : later, 0, timer);
    return () => void (this.#timers = this.#timers.filter((other) => other !== timer));
  }

  /** Runs what falls due within `milliseconds`, in order. */
  async advance(milliseconds = 0) {
    const end = this.now + milliseconds;
    await flush();
    let runsAtOneTime = 0;
    while (this.#timers[0] && this.#timers[0].due <= end) {
      const { due, callback } = this.#timers.shift()!;
      runsAtOneTime = due > this.now ? 0 : runsAtOneTime + 1;
      if (runsAtOneTime > 20_000) throw new Error('Timers spin without time passing');
      this.now = Math.max(this.now, due);
      callback();
      await flush();
    }
    this.now = Math.max(this.now, end);
  }

  /** Time passes and timers stand still, as on a sleeping computer. */
  sleep(milliseconds: number) {
    this.now += milliseconds;
    for (const timer of this.#timers) timer.due += milliseconds;
  }
}

/** One page's view of a `VirtualClock`. */
export class VirtualPage implements ɵEnvironment {
  /** How far the page's clock is ahead of true time. */
  skew = 0;
  timers = 0;
  readonly listeners = new Set<() => void>();
  #isActive = true;

  constructor(
    readonly clock: VirtualClock,
    readonly random = seededRandom(1),
  ) {}

  now() {
    return this.clock.now + this.skew;
  }

  setTimer(callback: () => void, delay: number) {
    let isPending = true;
    const end = () => {
      if (isPending) this.timers--;
      isPending = false;
    };
    this.timers++;
    const cancel = this.clock.setTimer(() => (end(), callback()), delay);
    return () => (end(), cancel());
  }

  isActive() {
    return this.#isActive;
  }

  onActivityChange(callback: () => void) {
    this.listeners.add(callback);
    return () => void this.listeners.delete(callback);
  }

  /** Hides the page or takes it offline, or brings it back. */
  setActive(isActive: boolean) {
    this.#isActive = isActive;
    for (const listener of [...this.listeners]) listener();
  }
}
