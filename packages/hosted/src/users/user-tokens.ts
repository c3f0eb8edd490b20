import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { invalidParams } from '@tesseron/core/internal';
import type { Settings } from '../settings/settings.js';
import { InvalidToken, SignedTokens } from './signed-tokens.js';
import { subjectUser } from './user-ids.js';

/** The tokens by which an app says who is signed in. */
export class UserTokens {
  readonly #tokens: SignedTokens | undefined;

  constructor(private readonly settings: Settings) {
    const { userJwks, userIssuer: issuer, userAudience: audience } = settings;
    if (userJwks) this.#tokens = new SignedTokens(userJwks, { issuer, audience });
  }

  async verify(token: unknown): Promise<{ user: string; expiresAt: number }> {
    if (!this.#tokens) {
      throw invalidParams('This gateway takes no user token. Start it with --user-jwks.');
    }
    try {
      const { sub, exp, aud } = await this.#tokens.verify(String(token));
      // Or an agent could pose as its user's tab, and approve other agents.
      if ([aud].flat().includes(this.settings.connectorUrl)) {
        throw new InvalidToken("it is an agent's access token");
      }
      return { user: subjectUser(sub), expiresAt: exp * 1000 };
    } catch (error) {
      if (!(error instanceof InvalidToken)) throw error;
      const text = `The user token was refused: ${error.message}. Check userToken().`;
      throw new TesseronError(TesseronErrorCode.Unauthorized, text);
    }
  }
}
