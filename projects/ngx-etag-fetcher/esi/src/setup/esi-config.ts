import { InjectionToken } from '@angular/core';

/** The options of `provideEsi`. */
export interface EsiConfig {
  /** Names the app and a contact, most specific product first: `MyApp/1.2 (me@example.com)`. */
  userAgent: string;
  /** The language of names and descriptions. English by default, whatever the browser's is. */
  language?: 'en' | 'de' | 'fr' | 'ja' | 'ru' | 'zh' | 'ko' | 'es' | (string & {});
  /** The game server. ESI's default is `tranquility`. */
  tenant?: string;
  /** For a proxy or a simulator. `https://esi.evetech.net` by default. */
  baseUrl?: string;
  /** For plain `HttpClient` calls and names, as `YYYY-MM-DD`. A descriptor carries its own. */
  compatibilityDate?: string;
}

export interface EsiSetup {
  baseUrl: string;
  /** Sent with every request. */
  headers: Readonly<Record<string, string>>;
}

export const ESI_SETUP = /* @__PURE__ */ new InjectionToken<EsiSetup>('provideEsi', {
  factory() {
    throw new Error('Add provideEsi({ userAgent }) to the root providers');
  },
});

/** The date of the document that `/esi/schema` was generated from. */
const COMPATIBILITY_DATE = '2026-07-17';

export function toSetup({
  userAgent,
  language = 'en',
  tenant,
  baseUrl = 'https://esi.evetech.net',
  compatibilityDate = COMPATIBILITY_DATE,
}: EsiConfig): EsiSetup {
  if (typeof userAgent !== 'string' || !userAgent.trim()) {
    throw new TypeError('provideEsi needs a userAgent, such as "MyApp/1.2 (me@example.com)"');
  }
  for (const [name, value] of Object.entries({ userAgent, language, tenant })) {
    // The browser's own refusal would look like a network error, and be retried.
    if (/[^ -~]/.test(value ?? '')) {
      throw new TypeError(`provideEsi: ${name} goes into a header, so it must be printable ASCII`);
    }
  }
  if (!/^\d{4}-\d\d-\d\d$/.test(compatibilityDate)) {
    throw new TypeError(`provideEsi: compatibilityDate is YYYY-MM-DD, not "${compatibilityDate}"`);
  }
  if (!/^(https?:\/\/|\/)[^/?#][^?#]*$/i.test(baseUrl)) {
    throw new TypeError('provideEsi: baseUrl is a URL or a path such as "/esi", with no query');
  }
  return {
    baseUrl: baseUrl.replace(/\/+$/, ''),
    headers: {
      'X-Compatibility-Date': compatibilityDate,
      'X-User-Agent': `${userAgent.trim()} ngx-etag-fetcher`,
      // Left out, the browser would send its own, and stored answers would be in mixed languages.
      'Accept-Language': language,
      ...(tenant && { 'X-Tenant': tenant }),
    },
  };
}
