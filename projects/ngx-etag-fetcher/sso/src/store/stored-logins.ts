import { isText } from '../model/check-config';
import { SsoError } from '../model/sso-error';

const VERSION = 1;

/** One account's login. With no `access`, it needs to log in again. */
export interface StoredLogin {
  readonly id: string;
  readonly name?: string;
  readonly scopes: readonly string[];
  /** Random; the same through refreshes, and new with each login. */
  readonly loginId: string;
  readonly access?: StoredAccess;
  readonly refreshToken?: string;
  readonly backoff?: StoredBackoff;
}

export interface StoredAccess {
  readonly token: string;
  /** When it was asked for, by this computer's clock. */
  readonly at: number;
  /** `expires_in`, in milliseconds. */
  readonly lifetime?: number;
}

/** Refreshes have failed, and no tab may try again until `wait` after `at`. */
export interface StoredBackoff {
  readonly at: number;
  readonly wait: number;
  readonly failures: number;
  readonly reason: string;
}

export interface StoredLogins {
  /** The account with which a new tab starts. */
  readonly active?: string;
  readonly accounts: readonly StoredLogin[];
}

export function formatLogins(logins: StoredLogins): string {
  return JSON.stringify({ version: VERSION, ...logins });
}

/** What is damaged counts as absent. A newer format is refused, so that it is never overwritten. */
export function parseLogins(text: string | null | undefined): StoredLogins {
  const { version, accounts, ...rest } = parseObject(text);
  if (typeof version === 'number' && version > VERSION) {
    const problem = `The stored logins have format ${version}, from a newer version of this app`;
    throw new SsoError('storage', `${problem}; reload the page`);
  }
  if (version !== VERSION || !Array.isArray(accounts)) return { accounts: [] };
  return { ...rest, accounts: accounts.filter(isLogin) };
}

/** The JSON object in `text`, or an empty one. */
export function parseObject(text: string | null | undefined): Record<string, unknown> {
  try {
    return Object(JSON.parse(text ?? ''));
  } catch {
    return {};
  }
}

function isLogin(value: unknown): value is StoredLogin {
  const { id, loginId, scopes, access } = Object(value) as StoredLogin;
  return (
    isText(id) && isText(loginId) && Array.isArray(scopes) && (!access || isText(access.token))
  );
}
