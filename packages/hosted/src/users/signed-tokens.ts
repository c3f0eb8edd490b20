import { messageOf } from '@tesseron/core/internal';
import {
  createRemoteJWKSet,
  errors,
  type JWTPayload,
  type JWTVerifyOptions,
  jwtVerify,
} from 'jose';
import { EngineError } from '../engine/engine.js';

const MAX_SUBJECT_LENGTH = 255;
const CLOCK_TOLERANCE_S = 5;

export type Claims = JWTPayload & { sub: string; exp: number };

/** The token is at fault. The message never holds any part of it. */
export class InvalidToken extends Error {}

const isOutage = (error: unknown): boolean =>
  !(error instanceof errors.JOSEError) ||
  [errors.JOSEError.code, errors.JWKSTimeout.code, errors.JWKSInvalid.code].includes(error.code);

/** Checks JWTs against an issuer's published keys. Keys that cannot be fetched refuse nobody. */
export class SignedTokens {
  readonly #keys: ReturnType<typeof createRemoteJWKSet>;

  constructor(
    private readonly jwksUrl: string,
    private readonly expected: JWTVerifyOptions,
  ) {
    this.#keys = createRemoteJWKSet(new URL(jwksUrl));
  }

  async verify(token: string): Promise<Claims> {
    const options = {
      ...this.expected,
      requiredClaims: ['exp'],
      clockTolerance: CLOCK_TOLERANCE_S,
    };
    const { payload } = await jwtVerify(token, this.#keys, options).catch((error) => {
      if (!isOutage(error)) throw new InvalidToken(messageOf(error));
      throw new EngineError(`Cannot fetch the keys at ${this.jwksUrl}: ${messageOf(error)}`);
    });
    const { sub } = payload;
    if (typeof sub === 'string' && sub && sub.length <= MAX_SUBJECT_LENGTH)
      return payload as Claims;
    throw new InvalidToken(`"sub" must be a string of up to ${MAX_SUBJECT_LENGTH} characters`);
  }
}
