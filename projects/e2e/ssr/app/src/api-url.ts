import { InjectionToken, TransferState, inject, makeStateKey } from '@angular/core';

const KEY = makeStateKey<string>('apiUrl');

/** The simulator's address, which the server has from its environment and the browser from the page. */
export const API_URL = new InjectionToken<string>('API_URL', {
  factory() {
    const state = inject(TransferState);
    if (!state.hasKey(KEY)) state.set(KEY, process.env['API_URL']!);
    return state.get(KEY, '');
  },
});
