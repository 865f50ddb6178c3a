import { Injectable, inject } from '@angular/core';
import { EsiClient } from 'ngx-etag-fetcher/esi';

/** Names for templates and `computed`. An id stands in until its name has arrived. */
@Injectable({ providedIn: 'root' })
export class Names {
  readonly #esi = inject(EsiClient);

  of(id: number): string {
    return this.#esi.names.nameOf(id) ?? `#${id}`;
  }
}
