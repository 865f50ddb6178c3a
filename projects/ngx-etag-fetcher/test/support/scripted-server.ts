import type { Reply } from './virtual-backend';
import { type AppOptions, virtualApp } from './virtual-world';

export const httpDate = (time: number) => new Date(time).toUTCString();

/** An app whose server has one value, with headers and failures as the test sets them. */
export async function scriptedApp(
  headers: Record<string, string> = { 'cache-control': 'max-age=10' },
  options: AppOptions = {},
) {
  const state = { value: 1 as unknown, headers, failure: undefined as Reply | undefined };
  const app = await virtualApp({
    ...options,
    server(request) {
      if (state.failure) return state.failure;
      const body = JSON.stringify(state.value);
      const etag = `"${encodeURIComponent(body)}"`;
      const headers = { etag, ...state.headers };
      return request.headers['if-none-match'] === headers.etag
        ? { status: 304, headers }
        : { headers, body };
    },
  });
  const { sent } = app.backend;
  return {
    ...app,
    state,
    sent,
    /** The times between requests. */
    gaps: () => sent.slice(1).map(({ time }, at) => time - sent[at]!.time),
    validators: () => sent.map(({ request }) => request.headers.get('If-None-Match')),
  };
}

export function expectBetween(value: number | undefined, low: number, high: number) {
  expect(value! >= low && value! <= high)
    .withContext(`${value} is to be from ${low} to ${high}`)
    .toBeTrue();
}
