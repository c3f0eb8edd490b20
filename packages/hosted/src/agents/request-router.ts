import { setTimeout as sleep } from 'node:timers/promises';
import { parseJson } from '@tesseron/core/internal';
import { Problem, requestWith, until } from '@tesseron/mcp/internal';
import type { Cluster } from '../cluster/cluster.js';
import { answerForwarded, forward } from '../cluster/forwarding.js';
import { EngineError } from '../engine/engine.js';
import type { Metrics } from '../monitoring/metrics.js';
import type { GrantOwners } from './grant-owners.js';
import { MCP_URL } from './lasting-sessions.js';
import { LiveGrant } from './live-grant.js';
import {
  askedIn,
  cutOffReply,
  eventResponse,
  isListening,
  startsCall,
  toEvents,
} from './messages.js';

const REQUEST = 'request';
const MAX_ATTEMPTS = 10;
const RETRY_MS = 25;
/** How long a draining node holds a new call back, for its grant to fall idle and move. */
const HOLD_MS = 2000;
/** The token stays on the node that checked it. */
const UNFORWARDED = new Set(['authorization', 'cookie']);

/** An MCP request whose token has been checked. */
export interface GrantRequest {
  grantId: string;
  request: Request;
  text: string;
  body: unknown;
}

interface Header {
  grantId: string;
  method: string;
  headers: [string, string][];
}

/** Takes each MCP request to its grant's live state, on this node or another. */
export class RequestRouter {
  constructor(
    private readonly owners: GrantOwners,
    private readonly cluster: Cluster,
    private readonly metrics: Metrics,
    toResponse: (error: unknown) => Response,
  ) {
    cluster.accept(REQUEST, ({ grantId, method, headers }: Header, stream) =>
      answerForwarded(stream, async (text, ended) => {
        const request = requestWith(ended, MCP_URL, { method, headers });
        try {
          const owner = await owners.find(grantId);
          if (!(owner instanceof LiveGrant)) return undefined;
          return await this.#serve(owner, { grantId, request, text, body: parseJson(text) });
        } catch (error) {
          return toResponse(error);
        }
      }),
    );
  }

  /** Gives nothing for a grant that has ended. A call is tried again only if it cannot have run. */
  async route(given: GrantRequest): Promise<Response | undefined> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (given.request.signal.aborted) throw new Problem(400, 'The request was given up.');
      const owner = await this.owners.find(given.grantId);
      if (owner === 'revoked') return undefined;
      if (owner !== 'changing') {
        const response = await (owner instanceof LiveGrant
          ? this.#serve(owner, given)
          : this.#forward(owner.node, given));
        if (response) return response;
      }
      await sleep(attempt * RETRY_MS);
    }
    throw new EngineError('No node would take a request.');
  }

  async #serve(live: LiveGrant, { request, body }: GrantRequest): Promise<Response | undefined> {
    if (this.owners.isDraining && startsCall(body)) {
      await until(live.closed, () => live.isClosed, HOLD_MS);
    }
    if (live.isClosed || live.lease.node !== this.cluster.membership.id) return undefined;
    this.metrics.requests.inc({ route: 'here' });
    return live.handle(request, body);
  }

  async #forward(node: string, given: GrantRequest): Promise<Response | undefined> {
    const { grantId, request, text, body } = given;
    const { method, signal } = request;
    if (signal.aborted) return undefined;
    const asked = isListening(method, body) ? [] : askedIn(body);
    const cutOff = (): object[] => {
      this.metrics.requests.inc({ route: 'cut-off' }, asked.length);
      return asked.map((each) => cutOffReply(each, request.headers));
    };
    const headers = [...request.headers].filter(([name]) => !UNFORWARDED.has(name));
    const stream = this.cluster.open(node, REQUEST, { grantId, method, headers } satisfies Header);
    this.metrics.requests.inc({ route: 'forwarded' });
    const answer = await forward(stream, text, signal, () => toEvents(cutOff()));
    if (answer instanceof Response) return answer;
    const mayHaveRun = answer === 'lost' && !signal.aborted && asked.some(({ isCall }) => isCall);
    return mayHaveRun ? eventResponse(cutOff()) : undefined;
  }
}
