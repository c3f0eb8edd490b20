import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  type ClientCapabilities,
  DEFAULT_NEGOTIATED_PROTOCOL_VERSION,
  type Implementation,
  type Server,
  type ServerContext,
} from '@modelcontextprotocol/server';
import type { AgentProfile } from '../protocol/app-sockets.js';

/** `modern` is 2026-07-28, which has no sessions and no requests from server to client. */
export type Era = 'legacy' | 'modern';

export interface McpClient {
  profile: AgentProfile;
  opensUrls: boolean;
  protocolVersion: string;
}

/** One MCP request, with what is known of the client that sent it. */
export interface McpRequest {
  era: Era;
  server: Server;
  client: McpClient;
  mcpReq: ServerContext['mcpReq'];
}

/** An older client introduces itself once, and a modern one in every request's envelope. */
export function describeClient(server: Server, envelope: Record<string, unknown> = {}): McpClient {
  const info = (envelope[CLIENT_INFO_META_KEY] ?? server.getClientVersion()) as
    | Implementation
    | undefined;
  const { sampling, elicitation } = (envelope[CLIENT_CAPABILITIES_META_KEY] ??
    server.getClientCapabilities() ??
    {}) as ClientCapabilities;
  const id = info?.name.slice(0, 200) || 'unknown';
  return {
    profile: {
      agent: { id, name: info?.title?.slice(0, 200) || info?.name.slice(0, 200) || 'MCP client' },
      capabilities: {
        streaming: true,
        subscriptions: true,
        sampling: !!sampling,
        // A bare `elicitation: {}` means forms.
        elicitation: !!elicitation && (!!elicitation.form || !elicitation.url),
      },
    },
    opensUrls: !!elicitation?.url,
    protocolVersion: server.getNegotiatedProtocolVersion() ?? DEFAULT_NEGOTIATED_PROTOCOL_VERSION,
  };
}

/** For notifications. One that cannot be sent concerns a client that has gone. */
export function fireAndForget(sent: Promise<unknown> | undefined): void {
  sent?.catch(() => {});
}
