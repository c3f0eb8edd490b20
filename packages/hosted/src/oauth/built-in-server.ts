import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import type { Engine } from '../engine/engine.js';
import { clientAddress } from '../limits/client-address.js';
import type { Limits } from '../limits/limits.js';
import type { Settings } from '../settings/settings.js';
import { InvalidToken } from '../users/signed-tokens.js';
import type { Users } from '../users/users.js';
import { type Access, type Authorizer, SCOPE } from './authorizer.js';
import { consentRoutes } from './consent.js';
import { grantIdOf, OAuthStore } from './oauth-store.js';
import { ASSETS, PAGE_HEADERS } from './pages/assets.js';
import { CONSENT, createProvider, type ProviderParts, ROUTES } from './provider.js';

const METADATA = ['/.well-known/oauth-authorization-server', '/.well-known/openid-configuration'];

type Parts = Omit<ProviderParts, 'store' | 'grants'> & {
  engine: Engine;
  users: Users;
  limits: Limits;
};

/** The provider makes its URLs and secures its cookies by these, so no request may choose them. */
function pinOrigin({ headers }: IncomingMessage, { publicUrl }: Settings): void {
  const { host, protocol } = new URL(publicUrl);
  headers['x-forwarded-host'] = host;
  headers['x-forwarded-proto'] = protocol.slice(0, -1);
}

/** The authorization server whose login is a code from the person's tab. */
export class BuiltInServer implements Authorizer {
  readonly issuer: string;
  readonly scopes = [SCOPE];
  readonly routes = new Hono<{ Bindings: HttpBindings }>();
  readonly #store: OAuthStore;
  readonly #audience: string;

  constructor(parts: Parts) {
    const { engine, users, limits, settings } = parts;
    this.issuer = settings.publicUrl;
    this.#audience = settings.connectorUrl;
    this.#store = new OAuthStore(engine, users.grants, settings);
    const provider = createProvider({ ...parts, store: this.#store, grants: users.grants });
    const serve = provider.callback();
    const toProvider = async ({
      env,
      req,
    }: Context<{ Bindings: HttpBindings }>): Promise<Response> => {
      // The provider reads a path more loosely, so it gets only those that are routed here.
      env.incoming.url = req.path + new URL(req.url).search;
      await serve(env.incoming, env.outgoing);
      return RESPONSE_ALREADY_SENT;
    };

    this.routes.use(async ({ env: { incoming, outgoing } }, next) => {
      pinOrigin(incoming, settings);
      for (const [name, value] of Object.entries(PAGE_HEADERS)) outgoing.setHeader(name, value);
      await next();
    });
    for (const [path, { type, text }] of Object.entries(ASSETS)) {
      this.routes.get(path, ({ body }) => body(text, 200, { 'content-type': type }));
    }
    this.routes.route(CONSENT, consentRoutes({ provider, users, limits, settings }));
    this.routes.post(ROUTES.registration, async (context) => {
      const address = clientAddress(context.env.incoming, settings);
      await limits.register(address);
      return toProvider(context);
    });
    const paths = [...Object.values(ROUTES), `${ROUTES.authorization}/:uid`, ...METADATA];
    this.routes.on(['GET', 'POST'], paths, toProvider);
  }

  async verify(token: string): Promise<Access> {
    const {
      aud,
      exp = 0,
      grantId,
      accountId,
    } = (await this.#store.find('AccessToken', token)) ?? {};
    if (!grantId || !accountId || exp * 1000 <= Date.now()) {
      throw new InvalidToken('it is unknown or has expired');
    }
    if (aud !== this.#audience) throw new InvalidToken('it is for another audience');
    return { grantId: grantIdOf(grantId), user: accountId };
  }
}
