import type { Server, ServerContext } from '@modelcontextprotocol/server';
import type { Hub } from '../agent-state.js';
import { VERSION } from '../version.js';
import { LeanServer } from './lean-server.js';
import { subscriberOf } from './notifications/subscribers.js';
import { complete, getPrompt, listPrompts } from './prompts/prompts.js';
import { describeClient, type Era, type McpClient, type McpRequest } from './request.js';
import {
  listResources,
  listTemplates,
  readResource,
  SessionSubscriptions,
} from './resources/resources.js';
import { INSTRUCTIONS } from './tools/built-in-definitions.js';
import { callTool, listTools } from './tools/tools.js';

/** An MCP server over the hub. It serves one connection, one HTTP session or one HTTP request. */
export function createMcpServer(hub: Hub, era: Era): Server {
  const server = new LeanServer(
    { name: 'tesseron', version: VERSION },
    {
      instructions: INSTRUCTIONS,
      capabilities: {
        tools: { listChanged: true },
        resources: { listChanged: true, subscribe: true },
        prompts: { listChanged: true },
        completions: {},
        logging: {},
      },
    },
  );
  server.onerror = (error) => hub.log.debug(`MCP: ${error.message}`);

  let sessionClient: McpClient | undefined;
  const requestOf = ({ mcpReq }: ServerContext): McpRequest => {
    const client = sessionClient ?? describeClient(server, mcpReq.envelope);
    hub.pairings.describe(client.profile);
    return { era, server, client, mcpReq };
  };

  server.setRequestHandler('tools/list', ({ params }, ctx) =>
    listTools(params?.cursor, requestOf(ctx).era, hub),
  );
  server.setRequestHandler('tools/call', ({ params }, ctx) =>
    callTool(params, requestOf(ctx), hub),
  );
  server.setRequestHandler('resources/list', ({ params }) =>
    listResources(params?.cursor, era, hub),
  );
  server.setRequestHandler('resources/templates/list', ({ params }) =>
    listTemplates(params?.cursor, era, hub),
  );
  server.setRequestHandler('resources/read', ({ params }, ctx) =>
    readResource(params.uri, ctx.mcpReq.signal, hub),
  );
  server.setRequestHandler('prompts/list', ({ params }) => listPrompts(params?.cursor, era, hub));
  server.setRequestHandler('prompts/get', ({ params }, ctx) =>
    getPrompt(params, requestOf(ctx), hub),
  );
  server.setRequestHandler('completion/complete', ({ params }) => complete(params, hub));

  if (era === 'legacy') {
    serveSession(server, hub);
    server.oninitialized = () => {
      sessionClient = describeClient(server);
      hub.pairings.describe(sessionClient.profile);
    };
  }
  return server;
}

/** What only revisions with sessions have: notifications at any time, and `resources/subscribe`. */
function serveSession(server: Server, hub: Hub): void {
  const subscriber = subscriberOf(server, 'legacy');
  const leave = hub.subscribers.add(subscriber);
  const subscriptions = new SessionSubscriptions(subscriber, hub);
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
}
