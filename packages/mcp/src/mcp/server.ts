import { Server, type ServerContext } from '@modelcontextprotocol/server';
import type { FileAccess } from '../files/file-access.js';
import type { Logger } from '../helpers/log.js';
import { randomId } from '../helpers/secrets.js';
import type { AutoClaims } from '../pairing/auto-claims.js';
import type { AgentProfile } from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import { VERSION } from '../version.js';
import { describeClient, type Era, type McpClient, type Session } from './clients/client.js';
import { type Subscribers, subscriberOf } from './notifications/subscribers.js';
import type { Prompts } from './prompts/prompts.js';
import { McpRequest } from './request.js';
import type { Resources } from './resources/resources.js';
import { SessionSubscriptions } from './resources/session-subscriptions.js';
import type { Watches } from './resources/watches.js';
import type { ToolList } from './tools/tool-list.js';
import type { ToolRouter } from './tools/tool-router.js';

/** What one agent is offered. MCP servers come and go around it: over HTTP, one for each request. */
export interface McpFeatures {
  readonly instructions: string;
  readonly toolList: ToolList;
  readonly tools: ToolRouter;
  readonly resources: Resources;
  readonly prompts: Prompts;
  readonly subscribers: Subscribers;
  readonly watches: Watches;
  readonly settings: Settings;
  readonly log: Logger;
  readonly autoClaims: AutoClaims;
  readonly files: FileAccess;
  /**
   * Says who the agent is.
   * @param scope What a client showed to get in. With `null` it may be anyone, and is not remembered.
   */
  introduce(profile: AgentProfile, scope?: string | null): void;
}

/** A client whose request has passed the SDK's checks, and the envelope that the request had. */
export interface AcceptedClient {
  readonly server: Server;
  readonly client: McpClient;
  readonly envelope: Record<string, unknown> | undefined;
}

export const SERVER_INFO = { name: 'tesseron', version: VERSION };

const CAPABILITIES = {
  tools: { listChanged: true },
  resources: { listChanged: true, subscribe: true },
  prompts: { listChanged: true },
  completions: {},
  logging: {},
};

/** An MCP server for one connection, one HTTP session or one HTTP request. */
export function createMcpServer(
  features: McpFeatures,
  era: Era,
  onAccepted?: (accepted: AcceptedClient) => void,
): Server {
  const { toolList, tools, resources, prompts, log } = features;
  const server = new Server(SERVER_INFO, {
    instructions: features.instructions,
    capabilities: CAPABILITIES,
  });
  server.onerror = (error) => log.debug(`MCP: ${error.message}`);
  const session = era === 'legacy' ? openSession(server, features) : undefined;

  const clientOf = ({ mcpReq, http }: ServerContext): McpClient => {
    const { files } = features;
    const client = describeClient(
      server,
      features.settings,
      session,
      { ...files, linkBase: files.linkBase?.(http?.req) },
      session ? undefined : mcpReq.envelope,
    );
    features.introduce(client.profile);
    onAccepted?.({ server, client, envelope: mcpReq.envelope });
    return client;
  };
  const requestOf = (context: ServerContext): McpRequest => {
    const { id, _meta, signal } = context.mcpReq;
    const request = new McpRequest(server, clientOf(context), id, _meta?.progressToken);
    if (signal.aborted) request.cancel();
    signal.addEventListener('abort', () => request.cancel());
    return request;
  };

  server.setRequestHandler('tools/list', async ({ params }, context) => {
    const client = clientOf(context);
    await features.autoClaims.beforeList();
    return toolList.page(params?.cursor, client);
  });
  server.setRequestHandler('tools/call', ({ params }, context) => {
    const { requestState, inputResponses: answers } = context.mcpReq;
    const state = session ? undefined : requestState();
    return state === undefined
      ? tools.call(params, requestOf(context))
      : tools.retry(params, requestOf(context), state, answers);
  });
  server.setRequestHandler('resources/list', ({ params }, context) =>
    resources.list(params?.cursor, clientOf(context)),
  );
  server.setRequestHandler('resources/templates/list', ({ params }, context) =>
    resources.listTemplates(params?.cursor, clientOf(context)),
  );
  server.setRequestHandler('resources/read', ({ params }, context) =>
    resources.read(params.uri, requestOf(context)),
  );
  server.setRequestHandler('prompts/list', ({ params }, context) =>
    prompts.list(params?.cursor, clientOf(context)),
  );
  server.setRequestHandler('prompts/get', ({ params }, context) =>
    prompts.get(params, requestOf(context)),
  );
  server.setRequestHandler('completion/complete', ({ params }) => prompts.complete(params));
  return server;
}

/** What only revisions with sessions have: notifications at any time, and settings that last. */
function openSession(server: Server, features: McpFeatures): Session {
  const session: Session = { id: randomId(6), logLevel: 'debug' };
  const subscriber = subscriberOf(server, session);
  const leave = features.subscribers.add(subscriber);
  const subscriptions = new SessionSubscriptions(subscriber, features.resources, features.watches);
  server.oninitialized = () =>
    features.introduce(describeClient(server, features.settings, session).profile);
  server.setRequestHandler('logging/setLevel', ({ params }) => {
    session.logLevel = params.level;
    return {};
  });
  server.setRequestHandler('resources/subscribe', async ({ params }) => {
    await subscriptions.subscribe(params.uri);
    return {};
  });
  server.setRequestHandler('resources/unsubscribe', ({ params }) => {
    subscriptions.unsubscribe(params.uri);
    return {};
  });
  server.onclose = () => {
    leave();
    subscriptions.clear();
  };
  return session;
}
