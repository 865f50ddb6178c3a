import { HttpContextToken, type HttpErrorResponse } from '@angular/common/http';
import type { Observable } from 'rxjs';

/**
 * Set by a rate limiter, for a later interceptor that repeats a refused request. It counts the
 * refusal, and emits when the repeat may go.
 */
export const BEFORE_REPEAT = /* @__PURE__ */ new HttpContextToken<
  ((refusal: HttpErrorResponse) => Observable<void>) | null
>(() => null);
