import { NgZone } from '@angular/core';

/** Lets work that a timer resumes run in Angular's zone, if it was asked for there. */
export function keepZone(zone: NgZone): (work: () => void) => void {
  return NgZone.isInAngularZone() ? (work) => zone.run(work) : (work) => work();
}
