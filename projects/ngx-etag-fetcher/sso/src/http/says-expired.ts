import type { HttpErrorResponse } from '@angular/common/http';
import type { SsoConfig } from '../model/config';

/** Whether an API's refusal is one that a new token can mend. */
export async function saysExpired(
  { status, error }: HttpErrorResponse,
  { isTokenExpired }: SsoConfig,
): Promise<boolean> {
  if (status < 400 || status > 499) return false;
  return isTokenExpired ? isTokenExpired({ status, body: await parse(error) }) : status === 401;
}

/** An error's body has the type that the request asked for, though APIs send JSON. */
async function parse(body: unknown): Promise<unknown> {
  const isBinary = body instanceof Blob || body instanceof ArrayBuffer;
  const text = isBinary ? await new Response(body).text() : body;
  try {
    return typeof text === 'string' ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
