import type { KoaContextWithOIDC } from 'oidc-provider';
import { pilotOf } from './pilots';
import { visibleScopes } from './provider';
import type { SsoSettings } from './sso-settings';

/** One request that oidc-provider answered at the token endpoint. */
export interface TokenRequest {
  grantType: string;
  characterId?: number;
  status: number;
  error?: string;
  /** Its refresh token had been spent before. */
  isReplay: boolean;
}

/** An answer to give in oidc-provider's place. */
export interface TokenFault {
  status: number;
  text?: string;
  headers?: Record<string, string>;
}

export interface Hold {
  /** Resolves when a request is being held. */
  reached: Promise<void>;
  release(): void;
}

type Stage = 'request' | 'answer';

/** Stands around the token endpoint: shapes its answers as EVE's, logs them, and acts out faults. */
export class TokenEndpoint {
  readonly requests: TokenRequest[] = [];
  /** Every token that has been issued, of any type. */
  readonly issued = new Set<string>();
  /** Each strikes one request. */
  readonly faults: TokenFault[] = [];
  private readonly spent = new Set<unknown>();
  private readonly holds = new Map<Stage, () => Promise<void>>();

  constructor(private readonly settings: SsoSettings) {}

  hold(stage: Stage): Hold {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const reached = new Promise<void>((resolve) =>
      this.holds.set(stage, () => (resolve(), released)),
    );
    return { reached, release };
  }

  async serve(context: KoaContextWithOIDC, next: () => Promise<unknown>): Promise<void> {
    await this.pause('request');
    if (context.req.destroyed) return;
    const fault = this.faults.shift();
    if (fault) {
      context.status = fault.status;
      context.body = fault.text ?? '';
      context.set({ 'access-control-allow-origin': '*', ...fault.headers });
    } else {
      await next();
      this.shapeAndLog(context);
    }
    const exposed = this.settings.exposeDate ? 'Retry-After, Date' : 'Retry-After';
    context.set('access-control-expose-headers', exposed);
    await this.pause('answer');
  }

  private shapeAndLog({ oidc, status, body: answer }: KoaContextWithOIDC): void {
    const body = answer as Record<string, string | undefined>;
    const { grant_type: grantType, refresh_token: sent } = oidc.params ?? {};
    this.requests.push({
      grantType: String(grantType),
      characterId: pilotOf(oidc.account?.accountId)?.id,
      status,
      error: body['error'],
      isReplay: this.spent.has(sent),
    });
    if (status !== 200) return;
    if (sent && sent !== body['refresh_token']) this.spent.add(sent);
    if (sent && this.settings.refreshToken === 'omit') delete body['refresh_token'];
    // EVE names the scopes only inside the token.
    body['scope'] = body['id_token'] && visibleScopes(body['scope']).join(' ');
    for (const name of ['access_token', 'id_token', 'refresh_token']) {
      if (!body[name]) continue;
      if (this.settings.wrongSignature) body[name] = withWrongSignature(body[name]);
      this.issued.add(body[name]);
    }
  }

  private pause(stage: Stage): Promise<void> | undefined {
    const hold = this.holds.get(stage);
    this.holds.delete(stage);
    return hold?.();
  }
}

function withWrongSignature(token: string): string {
  return token.replace(/(?<=\.)[^.]+$/, (signature) =>
    Buffer.from(signature, 'base64url').reverse().toString('base64url'),
  );
}
