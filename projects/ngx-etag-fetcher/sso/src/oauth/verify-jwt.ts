import { type JWTPayload, type JWTVerifyGetKey, createRemoteJWKSet, errors, jwtVerify } from 'jose';
import { SsoError, toSsoError } from '../model/sso-error';

/** In seconds. A clock set by hand in the wrong time zone is off by up to 26 hours. */
export const WRONG_CLOCK = 172_800;
const SERVER_CLOCK = 60;

export interface Expected {
  issuers: readonly string[];
  audiences: readonly string[];
}

/** The server's keys. They are fetched again when a token names an unknown one. */
export function remoteKeys(url: URL): JWTVerifyGetKey {
  const options = { cooldownDuration: 0, cacheMaxAge: 86_400_000, timeoutDuration: 30_000 };
  const keys = createRemoteJWKSet(url, options);
  return (header, token) =>
    keys(header, token).catch((cause: unknown) => {
      const isTokensFault =
        cause instanceof errors.JWKSNoMatchingKey ||
        cause instanceof errors.JWKSMultipleMatchingKeys ||
        cause instanceof errors.JOSENotSupported;
      throw isTokensFault ? cause : toSsoError(cause, 'unavailable', `No keys from ${url}`);
    });
}

/** `serverTime` is the `Date` of the answer that brought the token, or NaN where it is hidden. */
export async function verifyJwt(
  token: string,
  keys: JWTVerifyGetKey,
  { issuers, audiences }: Expected,
  serverTime: number,
): Promise<JWTPayload> {
  const { payload } = await jwtVerify(token, keys, {
    issuer: [...issuers],
    requiredClaims: ['exp'],
    currentDate: new Date(serverTime || Date.now()),
    clockTolerance: serverTime ? SERVER_CLOCK : WRONG_CLOCK,
  }).catch((cause: unknown) => {
    throw cause instanceof SsoError ? cause : refuse(faultOf(cause));
  });
  const { aud, exp, iat = 0 } = payload;
  const missing = audiences.find((audience) => ![aud].flat().includes(audience));
  if (missing !== undefined) throw refuse(`its audience does not include "${missing}"`);
  if (exp! <= iat) throw refuse('it had expired when it was issued');
  return payload;
}

function faultOf(cause: unknown): string {
  if (cause instanceof errors.JWTExpired) return "it has expired, or this computer's date is wrong";
  if (cause instanceof errors.JWTClaimValidationFailed) {
    return cause.claim === 'iss' ? 'its issuer is wrong' : `its "${cause.claim}" claim is wrong`;
  }
  const isMalformed = cause instanceof errors.JWSInvalid || cause instanceof errors.JWTInvalid;
  return isMalformed ? 'it is not a JWT' : "its signature is not the server's";
}

function refuse(fault: string): SsoError {
  return new SsoError('token', `The token was refused: ${fault}`);
}
