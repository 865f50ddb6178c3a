export interface SsoSettings {
  /** The life of an access token: 1,200 by default. */
  accessTokenSeconds?: number;
  /** `keep` answers a refresh with the same refresh token, and `omit` with none. */
  refreshToken?: 'rotate' | 'keep' | 'omit';
  /** How private routes answer an expired token: 401 by default. */
  expiredStatus?: 401 | 403;
  /** Laid over the claims of new access tokens. */
  claims?: Record<string, unknown>;
  /** New tokens get a signature that does not match. */
  wrongSignature?: boolean;
  /** Scopes that are left out of every consent. */
  withheldScopes?: readonly string[];
  /** Serves metadata at the OpenID path too, which EVE does not. */
  openIdDiscovery?: boolean;
  /** Lets scripts read the token endpoint's `Date`. */
  exposeDate?: boolean;
}
