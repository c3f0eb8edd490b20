import { messageOf } from '@tesseron/core/internal';
import type { Logger } from '@tesseron/mcp/internal';
import Provider, { type Configuration, errors, type KoaContextWithOIDC } from 'oidc-provider';
import type { ServerSecrets } from '../engine/keyring.js';
import { admitsOrigin } from '../limits/origins.js';
import { DAY_MS, type Settings } from '../settings/settings.js';
import type { Grants } from '../users/grants.js';
import { SCOPE } from './authorizer.js';
import { documentFetcher, type Resolver } from './client-documents.js';
import { normalizeClient } from './client-metadata.js';
import type { OAuthStore } from './oauth-store.js';
import { errorPage } from './pages/pages.js';

export const AUTHORIZE = '/oauth/authorize';
export const REGISTER = '/oauth/register';
export const CONSENT = '/oauth/consent';

/** All else is OpenID Connect's, which a client of this server has no use for. */
const AUTHORIZE_PARAMS = [
  ...['client_id', 'redirect_uri', 'response_type', 'response_mode', 'state', 'resource'],
  ...['code_challenge', 'code_challenge_method'],
];

export interface ProviderParts {
  readonly store: OAuthStore;
  readonly grants: Grants;
  readonly secrets: ServerSecrets;
  readonly resolve: Resolver;
  readonly settings: Settings;
  readonly log: Logger;
}

function configuration({
  store,
  grants,
  secrets,
  resolve,
  settings,
}: ProviderParts): Configuration {
  const { publicUrl, connectorUrl } = settings;
  const seconds = (ms: number): number => Math.ceil(ms / 1000);
  const off = { enabled: false };
  return {
    adapter: (model) => store.adapterFor(model),
    jwks: { keys: [secrets.signingKey] },
    cookies: { keys: [secrets.cookieKey] },
    routes: {
      authorization: AUTHORIZE,
      registration: REGISTER,
      token: '/oauth/token',
      revocation: '/oauth/revoke',
      jwks: '/oauth/jwks',
    },
    interactions: { url: (_context, { uid }) => `${CONSENT}/${uid}` },
    responseTypes: ['code'],
    scopes: [SCOPE],
    pkce: { required: () => true },
    clientAuthMethods: ['none', 'client_secret_basic', 'client_secret_post'],
    clientBasedCORS: (_context, origin) => admitsOrigin(origin, settings),
    // The validator runs once for each listed property, and may change any.
    extraClientMetadata: {
      properties: ['software_id'],
      validator: (_context, _name, _value, metadata) => normalizeClient(metadata),
    },
    fetch: documentFetcher(resolve, settings.allowClientHost),
    findAccount: async (_context, accountId, token) =>
      token && !(await grants.active(`${token.grantId}`))
        ? undefined
        : { accountId, claims: () => ({ sub: accountId }) },
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    clockTolerance: 0,
    ttl: {
      AccessToken: seconds(settings.accessTokenMs),
      RefreshToken: seconds(settings.rememberMs),
      // The store ends one that is not used.
      Grant: seconds(36_500 * DAY_MS),
      Interaction: 3600,
      Session: 1,
    },
    features: {
      registration: { enabled: true, issueRegistrationAccessToken: false },
      clientIdMetadataDocument: { enabled: true, ack: 'draft-03' },
      rpMetadataChoices: { enabled: true },
      revocation: {
        enabled: true,
        allowedPolicy: (_context, client, token) => token.clientId === client.clientId,
      },
      resourceIndicators: {
        enabled: true,
        defaultResource: () => connectorUrl,
        useGrantedResource: () => true,
        getResourceServerInfo(_context, resource) {
          if (![connectorUrl, publicUrl].includes(resource.replace(/\/$/, ''))) {
            throw new errors.InvalidTarget(`This server gives access to ${connectorUrl} alone.`);
          }
          return { scope: SCOPE, audience: connectorUrl, accessTokenFormat: 'opaque' };
        },
      },
      devInteractions: off,
      dPoP: off,
      pushedAuthorizationRequests: off,
      rpInitiatedLogout: off,
      userinfo: off,
    },
    renderError(context, { error, error_description: description }) {
      context.type = 'html';
      context.body = errorPage(description ?? error);
    },
  };
}

/** Whatever scope a client asks for, or none, it gets the only one. */
function normalizeAuthorization(context: KoaContextWithOIDC): void {
  const given = [...new URLSearchParams(context.querystring)];
  const kept = given.filter(
    ([name, value]) => AUTHORIZE_PARAMS.includes(name) || (name === 'prompt' && value === 'none'),
  );
  context.querystring = `${new URLSearchParams([...kept, ['scope', SCOPE]])}`;
}

async function afterTokens(
  context: KoaContextWithOIDC,
  { store, grants }: ProviderParts,
): Promise<void> {
  const { AccessToken: token, RotatedRefreshToken: used } = context.oidc.entities;
  if (!token) return;
  await store.prolong(`${token.clientId}`, token.grantId);
  await grants.used({ id: token.grantId, user: token.accountId });
  if (used) context.body = await store.rotate(used.jti, context.body as Record<string, unknown>);
}

export function createProvider(parts: ProviderParts): Provider {
  const { settings, log } = parts;
  const provider = new Provider(settings.publicUrl, configuration(parts));
  // The headers that it then trusts are set from --public-url, never taken from the request.
  provider.proxy = true;
  provider.use(async (context: KoaContextWithOIDC, next) => {
    if (context.path === AUTHORIZE) normalizeAuthorization(context);
    await next();
    if (context.oidc?.route === 'token' && context.status === 200)
      await afterTokens(context, parts);
  });
  const report = (error: unknown): void => log.error(`OAuth: ${messageOf(error)}`);
  provider.on('server_error', (_context, error) => report(error));
  provider.onerror = report;
  provider.on('authorization.error', (_context, { cause, error_description: description }) =>
    log.debug(`Refused an authorization: ${description}${cause ? ` (${messageOf(cause)})` : ''}`),
  );
  return provider;
}
