import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { originAdvice, Problem, VERSION, writeResponse } from '@tesseron/mcp/internal';
import { Hono } from 'hono';
import { EngineError } from '../engine/engine.js';
import { clientAddress } from '../limits/client-address.js';
import type { Limits } from '../limits/limits.js';
import { admitsOrigin } from '../limits/origins.js';
import type { Authorizer } from '../oauth/authorizer.js';
import { oauthFailure } from '../oauth/failures.js';
import type { Settings } from '../settings/settings.js';
import type { Downloads } from './downloads.js';
import { type Answer, type McpEndpoint, RESOURCE_METADATA } from './mcp-endpoint.js';

type Env = { Bindings: HttpBindings };

export interface RouteParts {
  readonly mcp: McpEndpoint;
  readonly downloads: Downloads;
  readonly authorizer: Authorizer & { routes?: Hono<Env> };
  readonly limits: Limits;
  readonly settings: Settings;
  isServing(): boolean;
  isDraining(): boolean;
  toProblem(error: unknown): Problem;
}

/** Lets a client that runs in a listed page in. No route that it may read takes cookies. */
function allowOrigin({ incoming, outgoing }: HttpBindings, settings: Settings): boolean {
  const { origin, 'access-control-request-headers': asked = 'authorization' } = incoming.headers;
  outgoing.setHeader('vary', 'origin');
  if (!admitsOrigin(origin, settings)) return false;
  if (!origin) return true;
  outgoing.setHeader('access-control-allow-origin', origin);
  outgoing.setHeader('access-control-allow-methods', 'GET, POST, DELETE');
  outgoing.setHeader('access-control-allow-headers', asked);
  outgoing.setHeader('access-control-expose-headers', 'mcp-session-id, www-authenticate');
  return true;
}

/** Every route but the apps' WebSocket. */
export function createRoutes(parts: RouteParts): Hono<Env> {
  const { mcp, downloads, authorizer, limits, settings } = parts;
  const app = new Hono<Env>({ strict: false });

  // Streams are written by the gateway's own code, which bounds what a slow client can hold.
  const send = async (
    { outgoing }: HttpBindings,
    { response, firstEvent }: Answer,
  ): Promise<Response> => {
    await writeResponse(response, outgoing, settings.maxBacklogBytes, firstEvent).catch(() =>
      outgoing.destroy(),
    );
    return RESPONSE_ALREADY_SENT;
  };

  app.get('/healthz', ({ json }) => json({ status: 'ok', version: VERSION }));
  app.get('/readyz', ({ json }) => {
    if (parts.isDraining()) return json({ status: 'draining' }, 503);
    return parts.isServing() ? json({ status: 'ready' }) : json({ status: 'interrupted' }, 503);
  });

  app.use(async ({ env, req }, next) => {
    env.outgoing.setHeader('x-content-type-options', 'nosniff');
    if (parts.isDraining()) env.outgoing.setHeader('connection', 'close');
    const isAdmitted = allowOrigin(env, settings);
    if (req.path !== '/mcp')
      limits.spend('maxAddressRequests', clientAddress(env.incoming, settings));
    else if (!isAdmitted) {
      throw new Problem(
        403,
        `This Origin is not allowed. ${originAdvice(`${req.header('origin')}`)}`,
      );
    }
    if (req.method === 'OPTIONS') return new Response(null, { status: 204 });
    if (!parts.isServing())
      throw new EngineError('Requests are refused while this node has no lease.');
    return next();
  });

  app.all('/mcp', async ({ env }) => send(env, await mcp.handle(env.incoming, env.outgoing)));

  app.get('/files/:node/:id', async ({ env, req }) => {
    const ended = new AbortController();
    env.outgoing.once('close', () => ended.abort());
    return send(env, {
      response: await downloads.fetch(req.param('node'), req.param('id'), ended.signal),
    });
  });

  app.on('GET', [RESOURCE_METADATA, `${RESOURCE_METADATA}/mcp`], ({ json }) =>
    json({
      resource: settings.connectorUrl,
      authorization_servers: [authorizer.issuer],
      scopes_supported: authorizer.scopes,
      bearer_methods_supported: ['header'],
    }),
  );

  app.all('/apps', () => {
    throw new Problem(
      426,
      "Apps connect here with a WebSocket. Check that the proxy passes on 'Upgrade'.",
    );
  });
  if (authorizer.routes) app.route('/', authorizer.routes);

  app.notFound(() =>
    new Problem(404, `Nothing is here. Add ${settings.connectorUrl} to your agent.`).toResponse(),
  );
  app.onError((error, { req }) => {
    const problem = parts.toProblem(error);
    const isOAuth = req.path.startsWith('/oauth/');
    return isOAuth ? oauthFailure(problem, req.header('accept')) : problem.toResponse();
  });
  return app;
}
