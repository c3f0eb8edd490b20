import { messageOf } from '@tesseron/core/internal';
import type { Logger } from '@tesseron/mcp/internal';
import type { KoaContextWithOIDC, Provider } from 'oidc-provider';
import type { Grants } from '../users/grants.js';
import { DocumentError } from './client-documents.js';
import { tryLater } from './failures.js';
import { grantIdOf, type OAuthStore, type TokenResponse } from './oauth-store.js';

interface Parts {
  readonly store: OAuthStore;
  readonly grants: Grants;
  readonly log: Logger;
}

async function afterTokens(context: KoaContextWithOIDC, { store, grants }: Parts): Promise<void> {
  const { AccessToken: token, RotatedRefreshToken: used } = context.oidc.entities;
  if (!token) return;
  await store.prolong(`${token.clientId}`, token.grantId);
  await grants.used({ id: grantIdOf(token.grantId), user: token.accountId });
  if (!used) return;
  context.body = await store.rotate(used.jti, context.body as TokenResponse);
  // If it fails, the grace starts with the token's next use.
  context.res.once('finish', () => store.startGrace(used.jti).catch(() => {}));
}

function answerLater(context: KoaContextWithOIDC, why: string): void {
  context.status = 503;
  context.set('retry-after', '1');
  context.type = 'json';
  context.body = tryLater(`${why} Try again in a moment.`);
}

/** Rotates refresh tokens, and sees that no outage makes a client give its grant up. */
export function extendTokenEndpoint(provider: Provider, parts: Parts): void {
  const interrupted = (context: KoaContextWithOIDC, error: unknown): void => {
    parts.log.error(`OAuth: ${messageOf(error)}`);
    if (context.oidc?.route === 'token') answerLater(context, 'The gateway is interrupted.');
  };
  provider.use(async (context: KoaContextWithOIDC, next) => {
    await next();
    if (context.oidc?.route !== 'token' || context.status !== 200) return;
    await afterTokens(context, parts).catch((error) => interrupted(context, error));
  });
  provider.on('server_error', interrupted);
  provider.on('grant.error', (context, { cause }) => {
    if (cause instanceof DocumentError) answerLater(context, "The client's document is not there.");
  });
}
