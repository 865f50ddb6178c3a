import { VirtualClock as BaseClock } from '../../testing/src/virtual-clock';
import { VirtualEnvironment } from '../../testing/src/virtual-environment';

export { flush } from '../../testing/src/flush';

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
export class VirtualClock extends BaseClock {
  constructor() {
    super(Date.UTC(2030, 0, 1));
  }

  /** Time passes and timers stand still, as on a sleeping computer. */
  sleep(milliseconds: number) {
    this.now += milliseconds;
    for (const timer of this.timers) timer.due += milliseconds;
  }
}

/** One page's view of a `VirtualClock`. */
export class VirtualPage extends VirtualEnvironment<VirtualClock> {
  /** How far the page's clock is ahead of true time. */
  skew = 0;
  timers = 0;

  constructor(clock: VirtualClock, random = seededRandom(1)) {
    super(clock, random);
  }

  override now() {
    return super.now() + this.skew;
  }

  override setTimer(callback: () => void, delay: number) {
    let isPending = true;
    const end = () => {
      if (isPending) this.timers--;
      isPending = false;
    };
    this.timers++;
    const cancel = super.setTimer(() => (end(), callback()), delay);
    return () => (end(), cancel());
  }
}
