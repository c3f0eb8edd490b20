import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { getRequestListener } from '@hono/node-server';
import { FileStore, type Logger } from '@tesseron/mcp/internal';
import { ResentCalls } from './agents/broken-requests.js';
import { GrantOwners } from './agents/grant-owners.js';
import { RequestRouter } from './agents/request-router.js';
import { Cluster } from './cluster/cluster.js';
import type { Engine } from './engine/engine.js';
import { Keyring } from './engine/keyring.js';
import { Downloads } from './http/downloads.js';
import { problemsFor } from './http/failures.js';
import { McpEndpoint } from './http/mcp-endpoint.js';
import { createRoutes } from './http/routes.js';
import { Limits } from './limits/limits.js';
import { Events } from './monitoring/events.js';
import type { Metrics } from './monitoring/metrics.js';
import { sparing } from './monitoring/sparing-log.js';
import type { Resolver } from './oauth/client-documents.js';
import { CompanyServer } from './oauth/company-server.js';
import { folderOf, type Settings } from './settings/settings.js';
import { TabServer } from './tabs/tab-server.js';
import { UserTabs } from './tabs/user-tabs.js';
import { Users } from './users/users.js';

const DRAIN_LOOK_MS = 20;
/** For answers that are on their way when the time to drain is over. */
const LAST_ANSWERS_MS = 500;

export interface NodeParts {
  readonly server: Server;
  readonly engine: Engine;
  readonly metrics: Metrics;
  readonly resolve: Resolver;
  readonly settings: Settings;
  readonly log: Logger;
}

/** The composition root: it makes each part of a node, and serves. Gives the function that drains it. */
export async function startNode(parts: NodeParts): Promise<() => Promise<void>> {
  const { server, engine, metrics, resolve, settings, log } = parts;
  const keyring = await Keyring.open(engine, settings, log);
  const secrets = await keyring.serverSecrets(engine);
  const events = new Events(metrics, settings, log);
  const limits = new Limits(engine, metrics, settings);
  const users = new Users(engine, keyring, events, settings, log);
  const authorizer = settings.oauthIssuer
    ? new CompanyServer(settings.oauthIssuer, users, settings)
    : // Last, because on Node 20 the library prints a notice as it loads.
      new (await import('./oauth/built-in-server.js')).BuiltInServer({
        engine,
        users,
        limits,
        secrets,
        resolve,
        settings,
        log,
      });
  const files = new FileStore({
    folder: join(folderOf(settings), 'files'),
    keepMs: settings.savedFileMs,
    maxBytes: settings.maxNodeFileBytes,
    maxBytesPerOwner: settings.maxSavedBytes,
  });

  const cluster = new Cluster(engine, settings, log);
  const { membership } = cluster;
  const userTabs = new UserTabs(users, membership, log);
  const tabs = new TabServer({ users, userTabs, cluster, limits, settings }, log);
  const owners = new GrantOwners(cluster, limits, {
    engine,
    users,
    events,
    files,
    settings,
    log: sparing(log),
  });
  const toProblem = problemsFor(log);
  const router = new RequestRouter(owners, cluster, metrics, (error) =>
    toProblem(error).toResponse(),
  );
  // A node that is alone takes its marks with it.
  const resent = settings.redisUrl ? new ResentCalls(engine, cluster) : undefined;
  const mcp = new McpEndpoint(authorizer, router, resent, limits, settings);
  const routes = createRoutes({
    mcp,
    downloads: new Downloads(files, cluster),
    authorizer,
    limits,
    settings,
    toProblem,
    isServing: () => !!membership.id,
    isDraining: () => owners.isDraining,
  });

  metrics.gauge('tesseron_tabs', 'Sockets on this node', () => tabs.size);
  metrics.gauge('tesseron_live_grants', 'Grants that this node owns', () => owners.size);
  metrics.gauge('tesseron_serving', 'Whether this node has a lease', () => Number(!!membership.id));
  metrics.gauge('tesseron_nodes', 'Nodes that have a lease', () => membership.nodes.size);

  await membership.renew();
  server.on('request', getRequestListener(routes.fetch, { overrideGlobalObjects: false }));
  server.on('upgrade', (request, socket, head) => tabs.upgrade(request, socket as Socket, head));

  // Grants go before tabs, since their calls may need those tabs to finish.
  return async () => {
    const deadline = performance.now() + settings.drainMs;
    await owners.drain(deadline);
    server.close();
    await tabs.close();
    while (mcp.working && performance.now() < deadline + LAST_ANSWERS_MS)
      await sleep(DRAIN_LOOK_MS);
    await membership.close();
    // Streams that have just been ended are written out first.
    await sleep(DRAIN_LOOK_MS);
    await files.close();
    events.close();
  };
}
