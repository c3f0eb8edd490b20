import { isRecord } from '@tesseron/core/internal';
import { Problem } from '@tesseron/mcp/internal';
import { EngineError } from '../engine/engine.js';
import { digest } from '../engine/sealing.js';
import type { Settings } from '../settings/settings.js';
import type { Grant } from '../users/grants.js';
import { type Claims, InvalidToken, SignedTokens } from '../users/signed-tokens.js';
import { subjectUser } from '../users/user-ids.js';
import type { Users } from '../users/users.js';
import { type Access, type Authorizer, shownName } from './authorizer.js';

const DISCOVERY_MS = 5000;
const ANSWER_WAIT_MS = 40_000;

async function jwksUrlOf(issuer: string): Promise<string> {
  const { origin, pathname } = new URL(issuer);
  const path = pathname.replace(/\/$/, '');
  const places = [
    `/.well-known/oauth-authorization-server${path}`,
    `/.well-known/openid-configuration${path}`,
    `${path}/.well-known/openid-configuration`,
  ];
  for (const place of new Set(places)) {
    const metadata = await fetch(origin + place, { signal: AbortSignal.timeout(DISCOVERY_MS) })
      .then((response) => response.json())
      .catch(() => undefined);
    const { issuer: named, jwks_uri: url } = isRecord(metadata) ? metadata : ({} as Claims);
    if (named === issuer && typeof url === 'string' && URL.canParse(url)) return url;
  }
  throw new EngineError(
    `${issuer} publishes no metadata with that issuer and a jwks_uri. Check --oauth-issuer.`,
  );
}

/** Accepts the JWT access tokens of the company's own authorization server. */
export class CompanyServer implements Authorizer {
  #tokens: Promise<SignedTokens> | undefined;

  constructor(
    readonly issuer: string,
    private readonly users: Users,
    private readonly settings: Settings,
  ) {}

  /** The person has agreed at the company's server, so a client's first token makes its grant. */
  async verify(token: string): Promise<Access> {
    const claims = await (await this.#signedTokens()).verify(token);
    const client = claims.client_id ?? claims.azp ?? claims.cid;
    if (typeof client !== 'string') throw new InvalidToken('it has no "client_id"');
    const user = subjectUser(claims.sub);
    const id = digest(JSON.stringify([user, client]));
    const name = shownName(typeof claims.client_name === 'string' ? claims.client_name : client);
    const fields = { id, user, name, redirectHost: '' };

    const grant = await this.users.grants.find(id);
    const endedAt = grant?.revokedAt ?? grant?.notBefore;
    if (endedAt && (claims.iat ?? 0) * 1000 <= endedAt) throw new InvalidToken('it was revoked');
    if (!grant) await this.users.grants.add(fields);
    else if (grant.revokedAt) await this.#askAgain(grant);
    return { grantId: id, user };
  }

  /** A refresh gives a revoked client a new token with nobody asked, so here the tab asks. */
  async #askAgain(revoked: Grant): Promise<void> {
    const { grants, invitations } = this.users;
    const { id, user, name, redirectHost, revokedAt: notBefore } = revoked;
    // The same for each request, so an answer that comes after one has given up serves the next.
    const asked = `${id} ${notBefore}`;
    await grants.used(revoked);
    await invitations.redeem(user, asked, { name, redirectHost });
    if ((await invitations.outcome(asked, ANSWER_WAIT_MS))?.state !== 'allowed') {
      const detail =
        'The user has disconnected this agent. To undo that, press Connect in the app, and try again.';
      throw new Problem(403, detail);
    }
    await grants.add({ id, user, name, redirectHost, notBefore }, revoked);
  }

  /** Found at the first token, so that the node starts while that server is down. */
  #signedTokens(): Promise<SignedTokens> {
    const { issuer } = this;
    this.#tokens ??= jwksUrlOf(issuer).then(
      (url) => new SignedTokens(url, { issuer, audience: this.settings.connectorUrl }),
      (error) => {
        this.#tokens = undefined;
        throw error;
      },
    );
    return this.#tokens;
  }
}
