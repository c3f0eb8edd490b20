import { messageOf } from '@tesseron/core/internal';
import { type Logger, withoutRepeats } from '@tesseron/mcp/internal';
import Provider, { type Configuration, errors, type KoaContextWithOIDC } from 'oidc-provider';
import type { ServerSecrets } from '../engine/keyring.js';
import { admitsOrigin } from '../limits/origins.js';
import { DAY_MS, type Settings } from '../settings/settings.js';
import type { Grants } from '../users/grants.js';
import { SCOPE } from './authorizer.js';
import {
  DocumentError,
  documentFetcher,
  MAX_DOCUMENT_BYTES,
  type Resolver,
} from './client-documents.js';
import { normalizeClient } from './client-metadata.js';
import { grantIdOf, type OAuthStore } from './oauth-store.js';
import { errorPage } from './pages/pages.js';
import { extendTokenEndpoint } from './token-endpoint.js';

export const ROUTES = {
  authorization: '/oauth/authorize',
  registration: '/oauth/register',
  token: '/oauth/token',
  revocation: '/oauth/revoke',
  jwks: '/oauth/jwks',
};
export const CONSENT = '/oauth/consent';

/** All else is OpenID Connect's, which a client of this server has no use for. */
const AUTHORIZE_PARAMS = [
  ...['client_id', 'redirect_uri', 'response_type', 'response_mode', 'state', 'resource'],
  ...['code_challenge', 'code_challenge_method'],
];

/** With no cause, which would tell a stranger what names the gateway's network knows. */
const NO_DOCUMENT =
  "The gateway could not fetch the document that describes this agent. The cause is in the gateway's log.";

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
    routes: ROUTES,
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
    fetchResponseBodyLimits: { 'client_id metadata document': MAX_DOCUMENT_BYTES },
    findAccount: async (_context, accountId, token) =>
      token && !(await grants.active(grantIdOf(`${token.grantId}`)))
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
    renderError(context, { error, error_description: description }, { cause }) {
      context.type = 'html';
      context.body = errorPage(
        cause instanceof DocumentError ? NO_DOCUMENT : (description ?? error),
      );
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

export function createProvider(parts: ProviderParts): Provider {
  const { settings, log } = parts;
  const provider = new Provider(settings.publicUrl, configuration(parts));
  // The headers that it then trusts are set from --public-url, never taken from the request.
  provider.proxy = true;
  provider.use(async (context: KoaContextWithOIDC, next) => {
    if (context.path === ROUTES.authorization) normalizeAuthorization(context);
    await next();
    // It would also list `openid`, which a client would then ask for in a refresh, and be refused.
    if (context.oidc?.route === 'discovery') {
      context.body = { ...(context.body as object), scopes_supported: [SCOPE] };
    }
  });
  extendTokenEndpoint(provider, parts);
  provider.onerror = (error) => log.error(`OAuth: ${messageOf(error)}`);
  const warn = withoutRepeats(log.warn);
  provider.on('authorization.error', (_context, { cause, error_description: description }) => {
    if (cause instanceof DocumentError) warn(`Cannot fetch a client's document: ${cause.message}`);
    else log.debug(`Refused an authorization: ${description}`);
  });
  return provider;
}
