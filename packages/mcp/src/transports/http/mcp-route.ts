import {
  createMcpHandler,
  isLegacyRequest,
  type McpHttpHandler,
} from '@modelcontextprotocol/server';
import { isRecord } from '@tesseron/core/internal';
import type { Subscriber } from '../../mcp/notifications/subscribers.js';
import type { Watches } from '../../mcp/resources/watches.js';
import { createMcpServer, type McpFeatures } from '../../mcp/server.js';
import type { Settings } from '../../settings/table.js';
import { withEarlyHeaders } from './early-headers.js';
import { Sessions } from './sessions.js';

/** `/mcp`: sessions for older clients, and a server for each request for 2026-07-28. */
export class McpRoute {
  readonly #watches: Watches;
  readonly #sessions: Sessions;
  readonly #modern: McpHttpHandler;
  readonly #listeners: Subscriber;
  readonly #heartbeatMs: number;
  readonly #leave: () => void;

  constructor(features: McpFeatures, settings: Settings) {
    this.#watches = features.watches;
    this.#heartbeatMs = settings.heartbeatMs;
    this.#sessions = new Sessions(features, settings);
    this.#modern = createMcpHandler(() => createMcpServer(features, 'modern'), {
      legacy: 'reject',
      keepAliveMs: settings.heartbeatMs,
      onerror: (error) => features.log.debug(`MCP: ${error.message}`),
    });
    const { notify } = this.#modern;
    const announce = {
      actions: notify.toolsChanged,
      resources: notify.resourcesChanged,
      prompts: notify.promptsChanged,
    };
    this.#listeners = {
      era: 'modern',
      listChanged: (list) => announce[list](),
      resourceUpdated: notify.resourceUpdated,
    };
    this.#leave = features.subscribers.add(this.#listeners);
  }

  hasSession(id: string): boolean {
    return this.#sessions.has(id);
  }

  async handle(request: Request, parsedBody: unknown, newSessionId?: string): Promise<Response> {
    if (await isLegacyRequest(request, parsedBody))
      return this.#sessions.handle(request, parsedBody, newSessionId);
    if (
      isRecord(parsedBody) &&
      parsedBody.method === 'subscriptions/listen' &&
      !request.signal.aborted
    ) {
      // The SDK serves the stream, but does not say which URIs are wanted.
      const watch = this.#watches.listen(parsedBody.params, this.#listeners);
      request.signal.addEventListener('abort', watch.stop);
      await watch.ready;
    }
    return withEarlyHeaders(this.#modern.fetch(request, { parsedBody }), this.#heartbeatMs);
  }

  async close(): Promise<void> {
    this.#leave();
    await Promise.all([this.#sessions.close(), this.#modern.close()]);
  }
}
