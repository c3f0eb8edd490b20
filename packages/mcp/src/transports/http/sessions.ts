import { randomUUID } from 'node:crypto';
import {
  isInitializeRequest,
  type JSONRPCMessage,
  type TransportSendOptions,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import { withLegacyNotFoundCode } from '../../mcp/resources/not-found.js';
import { createMcpServer, type McpFeatures } from '../../mcp/server.js';
import type { Settings } from '../../settings/table.js';
import { asProblem, Problem } from './problem.js';
import { SessionRequests } from './session-requests.js';

class SessionTransport extends WebStandardStreamableHTTPServerTransport {
  override send(message: JSONRPCMessage, options?: TransportSendOptions): Promise<void> {
    return super.send(withLegacyNotFoundCode(message), options);
  }
}

interface Session {
  transport: SessionTransport;
  requests: SessionRequests;
  /** Requests and streams that are open. A session with any is not idle. */
  busy: number;
  expiry?: NodeJS.Timeout;
}

/** The sessions of clients before 2026-07-28. Closing one ends no pairing. */
export class Sessions {
  /** The one that has been idle longest comes first. */
  readonly #sessions = new Map<string, Session>();

  constructor(
    private readonly features: McpFeatures,
    private readonly settings: Settings,
  ) {}

  has(id: string): boolean {
    return this.#sessions.has(id);
  }

  /** @param newId For the session, if this request opens one. */
  async handle(request: Request, parsedBody: unknown, newId?: string): Promise<Response> {
    const given = request.headers.get('mcp-session-id');
    if (given === null && !isInitializeRequest(parsedBody)) {
      throw new Problem(
        400,
        'Send an initialize request first, and then its Mcp-Session-Id header.',
      );
    }
    const id = given ?? this.#open(newId);
    const session = this.#sessions.get(id);
    if (!session)
      throw new Problem(404, 'This session has ended. Initialize again: pairings are kept.');
    const { transport } = session;
    this.#hold(id, session, request.signal);
    if (given === null) await createMcpServer(this.features, 'legacy').connect(transport);
    const response = await transport.handleRequest(request, { parsedBody });
    if (transport.sessionId === undefined) await transport.close();
    if (!response.ok) return asProblem(response);
    session.requests.accepted(parsedBody, request.signal);
    return response;
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#sessions.values(), ({ transport }) => transport.close()));
  }

  #open(id: string = randomUUID()): string {
    const { maxSessions } = this.settings;
    if (this.#sessions.size >= maxSessions) {
      const idle = [...this.#sessions.values()].find(({ busy }) => !busy);
      if (!idle) {
        const detail = `Too many sessions are in use: the limit is ${maxSessions} (--max-sessions).`;
        throw new Problem(503, detail, { 'retry-after': '5' });
      }
      void idle.transport.close();
    }
    const transport = new SessionTransport({
      sessionIdGenerator: () => id,
      keepAliveMs: this.settings.heartbeatMs,
    });
    const session: Session = { transport, requests: new SessionRequests(transport), busy: 0 };
    transport.onclose = () => {
      clearTimeout(session.expiry);
      this.#sessions.delete(id);
    };
    this.#sessions.set(id, session);
    return id;
  }

  #hold(id: string, session: Session, ended: AbortSignal): void {
    clearTimeout(session.expiry);
    session.busy++;
    const release = (): void => {
      if (--session.busy || !this.#sessions.delete(id)) return;
      this.#sessions.set(id, session);
      const expire = (): void => void session.transport.close();
      session.expiry = setTimeout(expire, this.settings.sessionIdleMs).unref();
    };
    if (ended.aborted) release();
    else ended.addEventListener('abort', release);
  }
}
