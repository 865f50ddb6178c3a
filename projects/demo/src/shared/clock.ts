import { Injectable } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { interval, map } from 'rxjs';

/** One ticker for every countdown. */
@Injectable({ providedIn: 'root' })
export class Clock {
  readonly #tick = toSignal(interval(1000).pipe(map(() => Date.now())), {
    initialValue: Date.now(),
  });

  /** The time left until `time`, or undefined once it has passed. */
  until(time: number | undefined): string | undefined {
    const seconds = Math.floor(((time ?? 0) - this.#tick()) / 1000);
    if (seconds < 0) return undefined;
    if (seconds < 120) return `${seconds} s`;
    return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
  }
}
