import { HttpHeaders } from '@angular/common/http';
import { ɵreadRetryAfter as readRetryAfter } from 'ngx-etag-fetcher';
import { isText } from '../model/check-config';
import { SsoError, quoteSafely } from '../model/sso-error';
import { parseObject } from '../store/stored-logins';

/** A token endpoint's 200, not yet checked. */
export interface TokenAnswer {
  readonly body: Record<string, unknown>;
  /** By this computer's clock. A token's lifetime is counted from here. */
  readonly askedAt: number;
  /** NaN where `Date` is hidden. */
  readonly serverTime: number;
}

export async function readTokenAnswer(
  response: Response,
  askedAt: number,
  secrets: readonly unknown[],
): Promise<TokenAnswer> {
  const { status, headers } = response;
  const body = parseObject(await response.text());
  const { error, error_description: description } = body;
  if (status === 200 && !error) {
    return { body, askedAt, serverTime: Date.parse(headers.get('date') ?? '') };
  }
  if (status >= 500 || status === 408 || status === 429 || !isText(error)) {
    throw new SsoError('unavailable', `The token endpoint answered with HTTP ${status}`, {
      retryAfter: readRetryAfter(new HttpHeaders(headers), Date.now()),
    });
  }
  throw refusal(error, description, secrets);
}

/** An OAuth error, from the callback or the token endpoint. */
export function refusal(
  error: string,
  description: unknown,
  secrets: readonly unknown[],
): SsoError {
  const code = quoteSafely(error, secrets);
  if (code === 'access_denied') return new SsoError('denied', 'Consent was denied', { code });
  const detail = isText(description) ? ` (${quoteSafely(description, secrets)})` : '';
  return new SsoError('refused', `The sign-on server refused: ${code}${detail}`, { code });
}
