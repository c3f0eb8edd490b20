import { type AppMetadata, TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  type ChallengeResult,
  HANDSHAKE_TIMEOUT_MS,
  invalidParams,
  type JsonRpcDispatcher,
  MAX_TIMER_MS,
  type ProofParts,
} from '@tesseron/core/internal';
import { proofOf, randomId, sameSecret } from '@tesseron/mcp/internal';
import { browserUser } from '../users/user-ids.js';
import type { Users } from '../users/users.js';

type Params = Record<string, unknown>;

const SOONEST_RECHECK_MS = 1000;

// One text for a wrong id, proof, app or origin, so that a guess learns nothing.
const unknownKey = (): TesseronError =>
  new TesseronError(TesseronErrorCode.Unauthorized, 'This gateway does not know that key.');

/** Finds out whose tab a socket is, and for a user token, that it still is. */
export class TabIdentity {
  #challenge: { parts: Omit<ProofParts, 'role'>; secret: string; app: AppMetadata } | undefined;
  #expiry: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(
    private readonly peer: JsonRpcDispatcher,
    private readonly users: Users,
    private readonly onExpired: () => void,
  ) {}

  async answerChallenge({ trustId, nonce }: Params, app: AppMetadata): Promise<ChallengeResult> {
    if (typeof trustId !== 'string' || typeof nonce !== 'string') {
      throw invalidParams('A challenge needs "trustId" and "nonce".');
    }
    const secret = await this.users.browserKeys.secretOf(trustId, app);
    if (!secret) throw unknownKey();
    const parts = { trustId, appNonce: nonce, gatewayNonce: randomId() };
    this.#challenge = { parts, secret, app };
    return { nonce: parts.gatewayNonce, proof: proofOf(secret, { ...parts, role: 'gateway' }) };
  }

  /** Nothing for a tab that shows neither a token nor a key. */
  async userOf({ userToken, proof }: Params, app: AppMetadata): Promise<string | undefined> {
    const challenge = this.#challenge;
    this.#challenge = undefined;
    if (userToken !== undefined) return this.#verifyToken(userToken);
    if (proof === undefined) return undefined;
    if (challenge?.app.id !== app.id || challenge.app.origin !== app.origin) throw unknownKey();
    const expected = proofOf(challenge.secret, { ...challenge.parts, role: 'app' });
    if (!sameSecret(String(proof), expected)) throw unknownKey();
    return browserUser(challenge.parts.trustId);
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#expiry);
  }

  async #verifyToken(token: unknown): Promise<string> {
    const { user, expiresAt } = await this.users.tokens.verify(token);
    const waitMs = Math.min(Math.max(expiresAt - Date.now(), SOONEST_RECHECK_MS), MAX_TIMER_MS);
    if (!this.#isStopped) this.#expiry = setTimeout(() => this.#recheck(user), waitMs).unref();
    return user;
  }

  /** On the same socket, so that no call is cut off. */
  async #recheck(user: string): Promise<void> {
    const now = await this.peer
      .request('hosted/token', {}, { timeoutMs: HANDSHAKE_TIMEOUT_MS })
      .then((token) => this.#verifyToken(token))
      .catch(() => undefined);
    if (now !== user) this.onExpired();
  }
}
