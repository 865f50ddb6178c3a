import { AsyncPipe } from '@angular/common';
import { httpResource } from '@angular/common/http';
import { Component, inject } from '@angular/core';
import { AuthProvider, EtagClient, etagCache, etagResource, xPages } from 'ngx-etag-fetcher';
import { API_URL } from './api-url';
import type { CookieAuth } from './cookie-auth';

@Component({
  selector: 'app-dashboard',
  imports: [AsyncPipe],
  template: `
    @if (news.hasValue()) {
      <p id="news">{{ news.value() }}</p>
    } @else if (news.error(); as error) {
      <p id="failure">{{ error.status }}</p>
    }
    @for (row of rows$ | async; track row) {
      <p class="row">{{ row }}</p>
    }
    @if (motto.hasValue()) {
      <p id="motto">{{ motto.value() }}</p>
    }
    @if (echo.hasValue()) {
      <p id="echo">{{ echo.value() }}</p>
    }
    @if (me.hasValue()) {
      <p id="me">{{ me.value().name }}</p>
    }
  `,
})
export class Dashboard {
  readonly #api = inject(API_URL);
  readonly #user = (inject(AuthProvider) as CookieAuth).user;

  readonly news = etagResource<string>(() => `${this.#api}/news`, { auth: null });
  readonly rows$ = inject(EtagClient).watch<string[]>(`${this.#api}/rows`, {
    auth: null,
    pages: xPages(),
  }).value$;
  readonly motto = httpResource<string>(() => ({
    url: `${this.#api}/motto`,
    context: etagCache(),
  }));
  /** Waits for another value, and is relative to the base href. */
  readonly echo = etagResource<string>(() => (this.news.hasValue() ? 'api/echo' : undefined), {
    auth: null,
  });
  readonly me = etagResource<{ name: string }>(() => (this.#user ? 'api/me' : undefined));
}
