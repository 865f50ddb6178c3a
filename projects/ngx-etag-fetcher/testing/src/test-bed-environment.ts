import { DestroyRef, NgZone, inject } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { flush } from './flush';
import { VirtualClock } from './virtual-clock';
import { VirtualEnvironment } from './virtual-environment';

const MOST_ROUNDS = 1000;

/** Virtual time without chance, on which `TestBed`'s effects and views keep up with the data. */
export class TestBedEnvironment {
  readonly page = new VirtualEnvironment(
    new VirtualClock(Date.now(), () => this.#settle()),
    () => 0,
  );
  /** An answer can make an effect send the next request, so each calls for another round. */
  hasNewAnswer = false;
  readonly #lifetime = inject(DestroyRef);
  readonly #zone = inject(NgZone);

  async #settle(): Promise<void> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      await flush();
      this.hasNewAnswer = false;
      // By now `TestBed` may belong to the next test.
      if (this.#lifetime.destroyed) return;
      // From outside the zone, an effect that enters it would begin a second tick within this one.
      this.#zone.run(() => TestBed.tick());
      await flush();
      if (!this.hasNewAnswer) return;
    }
    throw new Error('The app never comes to rest: each answer makes it send another request');
  }
}
