import { HttpContext, type HttpContextToken } from '@angular/common/http';

/** A copy with one more value, since a caller may use its context for other requests too. */
export function contextWith<T>(
  context: HttpContext | undefined,
  token: HttpContextToken<T>,
  value: T,
): HttpContext {
  const copy = new HttpContext();
  for (const key of context?.keys() ?? []) copy.set(key, context!.get(key));
  return copy.set(token, value);
}
