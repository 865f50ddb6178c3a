import { Injectable, inject, signal } from '@angular/core';
import { EsiClient } from 'ngx-etag-fetcher/esi';

/** A little longer than `EsiClient.names` remembers a failure. */
const RETRY_DELAY = 11_000;

/** `EsiClient.names` for templates and `computed`: an id stands in until its name has arrived. */
@Injectable({ providedIn: 'root' })
export class Names {
  readonly #esi = inject(EsiClient);
  readonly #known = new Map<number, string>();
  readonly #awaited = new WeakSet<Promise<unknown>>();
  readonly #arrivals = signal(0);
  #retry?: ReturnType<typeof setTimeout>;

  of(id: number): string {
    this.#arrivals();
    if (!this.#known.has(id)) this.#load(id);
    return this.#known.get(id) ?? `#${id}`;
  }

  #load(id: number): void {
    const promise = this.#esi.names.load(id);
    if (this.#awaited.has(promise)) return;
    this.#awaited.add(promise);
    promise.then(
      (entry) => {
        if (entry) this.#known.set(id, entry.name);
        this.#render();
      },
      // The cards already show an outage. The next render asks for what is still in view.
      () => {
        clearTimeout(this.#retry);
        this.#retry = setTimeout(() => this.#render(), RETRY_DELAY);
      },
    );
  }

  #render(): void {
    this.#arrivals.update((count) => count + 1);
  }
}
