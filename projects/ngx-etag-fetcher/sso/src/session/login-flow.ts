import { DOCUMENT, Injectable, inject } from '@angular/core';
import * as oauth from 'oauth4webapi';
import { CONFIG, checkScopes, misconfigured } from '../model/check-config';
import { SsoError } from '../model/sso-error';
import { GrantChecker } from '../oauth/grant-checker';
import { OAuthServer } from '../oauth/oauth-server';
import { parseObject } from '../store/stored-logins';
import { recall, remember } from '../store/tab-memory';
import { Vault } from '../store/vault';
import { Tokens } from './tokens';

/** The options of `SsoService.login`. */
export interface SsoLoginOptions {
  /** In place of the configured scopes. */
  scopes?: readonly string[];
  /** The page of this origin to come back to; the current one by default. */
  returnTo?: string;
  /** Further parameters for the server, such as `prompt` or `login_hint`. */
  params?: Readonly<Record<string, string>>;
}

/** A login that has left for the server. */
interface Attempt {
  verifier: string;
  returnTo: string;
  scopes: readonly string[];
}

/** The Back button can bring a user to the consent page of an earlier attempt. */
const ATTEMPTS_KEPT = 5;

/** The code flow with PKCE: the way to the server, and the way back. */
@Injectable({ providedIn: 'root' })
export class LoginFlow {
  readonly #config = inject(CONFIG);
  readonly #document = inject(DOCUMENT);
  readonly #server = inject(OAuthServer);
  readonly #checker = inject(GrantChecker);
  readonly #vault = inject(Vault);
  readonly #tokens = inject(Tokens);
  readonly #attemptsKey = `${this.#config.key} attempts`;

  async leave(options: SsoLoginOptions): Promise<void> {
    const { location } = this.#document;
    const { scopes = this.#config.scopes ?? [], params } = options;
    checkScopes(scopes);
    const returnTo = this.#ownUrl(options.returnTo ?? location.href, 'returnTo');
    const redirectUri = this.#redirectUri();
    if (!crypto.subtle) throw misconfigured('the page must be served over https, or on localhost');
    const url = new URL((await this.#server.metadata()).authorization_endpoint!);
    const state = oauth.generateRandomState();
    const verifier = oauth.generateRandomCodeVerifier();
    const query = {
      ...this.#config.params,
      ...params,
      response_type: 'code',
      client_id: this.#config.clientId,
      redirect_uri: redirectUri,
      scope: scopes.join(' '),
      state,
      code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    };
    for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
    if (!this.#keep(this.#attempts().set(state, { verifier, returnTo, scopes }))) {
      throw new SsoError('storage', 'A login needs sessionStorage, which this browser refuses');
    }
    await this.#tokens.prepareToLeave();
    location.assign(url);
  }

  /**
   * If this page is a callback: replaces the address at once, before the router reads it, and
   * resolves with the id of the account.
   */
  arrive(): Promise<string> | undefined {
    const { location, defaultView, baseURI } = this.#document;
    const callback = new URLSearchParams(location.search);
    const pathOf = (url: string): string => new URL(url, baseURI).pathname.replace(/\/$/, '');
    if (pathOf(location.href) !== pathOf(this.#config.redirectUri)) return undefined;
    const attempts = this.#attempts();
    const state = callback.get('state');
    const isAnswer = callback.has('code') || callback.has('error');
    if (!isAnswer || (state === null && !attempts.size)) return undefined;

    const attempt = attempts.get(state ?? '');
    if (attempt) this.#keep(new Map());
    const home = this.#document.querySelector('base[href]') ? new URL(baseURI).pathname : '/';
    defaultView!.history.replaceState(null, '', attempt?.returnTo ?? location.origin + home);
    if (attempt) return this.#complete(callback, attempt);
    const problem = 'its state is wrong, it was used before, or the login began in another tab';
    return Promise.reject(new SsoError('state', `The login's callback was refused: ${problem}`));
  }

  async #complete(callback: URLSearchParams, attempt: Attempt): Promise<string> {
    const answer = await this.#server.redeem(callback, this.#redirectUri(), attempt.verifier);
    const grant = await this.#checker.check(answer);
    const loginId = oauth.generateRandomState();
    const { id = loginId, name, scopes = attempt.scopes, access, refreshToken } = grant;
    const login = { id, name, scopes, loginId, access, refreshToken };
    await this.#vault.update((stored) => {
      // Where the server does not say who it is, one login cannot be told from another.
      const others = grant.id === undefined ? [] : stored.accounts;
      const accounts = others.some((other) => other.id === id)
        ? others.map((other) => (other.id === id ? login : other))
        : [...others, login];
      return { ...stored, active: id, accounts };
    });
    return id;
  }

  /** Servers compare it as text, so an absolute one goes exactly as it was given. */
  #redirectUri(): string {
    const { redirectUri } = this.#config;
    const resolved = this.#ownUrl(redirectUri, 'redirectUri');
    return URL.canParse(redirectUri) ? redirectUri : resolved;
  }

  #ownUrl(text: string, name: string): string {
    const { baseURI, location } = this.#document;
    const href = URL.canParse(text, baseURI) ? new URL(text, baseURI).href : '';
    if (href.startsWith(`${location.origin}/`)) return href;
    throw misconfigured(`${name} must be a page of ${location.origin}`);
  }

  #attempts(): Map<string, Attempt> {
    return new Map(Object.entries(parseObject(recall(this.#attemptsKey))) as [string, Attempt][]);
  }

  #keep(attempts: Map<string, Attempt>): boolean {
    const latest = Object.fromEntries([...attempts].slice(-ATTEMPTS_KEPT));
    return remember(this.#attemptsKey, attempts.size ? JSON.stringify(latest) : undefined);
  }
}
