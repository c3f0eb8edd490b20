import type { IncomingMessage, ServerResponse } from 'node:http';
import { Problem, readMessage, toRequest } from '@tesseron/mcp/internal';
import { answerResumed, firstEventFor, type ResentCalls } from '../agents/broken-requests.js';
import { MCP_URL } from '../agents/lasting-sessions.js';
import { askedIn, cutOffReply, eventResponse, isListening, isModern } from '../agents/messages.js';
import type { RequestRouter } from '../agents/request-router.js';
import { clientAddress } from '../limits/client-address.js';
import type { Limits } from '../limits/limits.js';
import type { Access, Authorizer } from '../oauth/authorizer.js';
import type { Settings } from '../settings/settings.js';
import { InvalidToken } from '../users/signed-tokens.js';

export const RESOURCE_METADATA = '/.well-known/oauth-protected-resource';

const METHODS = ['GET', 'POST', 'DELETE'];
const ALLOW = METHODS.join(', ');

export interface Answer {
  response: Response;
  firstEvent?: string | undefined;
}

/** `/mcp`: checks a request's token and limits, and has it routed to its grant. */
export class McpEndpoint {
  /** Requests that are to end by themselves. A draining node waits for them. */
  working = 0;

  constructor(
    private readonly authorizer: Authorizer,
    private readonly router: RequestRouter,
    private readonly resent: ResentCalls | undefined,
    private readonly limits: Limits,
    private readonly settings: Settings,
  ) {}

  async handle(incoming: IncomingMessage, outgoing: ServerResponse): Promise<Answer> {
    const { limits } = this;
    if (!METHODS.includes(`${incoming.method}`)) {
      await this.#authenticate(incoming);
      throw new Problem(405, `Use one of ${ALLOW}.`, { allow: ALLOW });
    }
    const request = toRequest(incoming, outgoing, MCP_URL);
    const { method, headers, signal } = request;
    const whenEnded = (release: () => void): void =>
      signal.aborted ? release() : signal.addEventListener('abort', release);
    let isWorking = true;
    const stopWorking = (): void => {
      if (isWorking) this.working--;
      isWorking = false;
    };
    this.working++;
    whenEnded(stopWorking);

    const { grantId, user } = await this.#authenticate(incoming);
    whenEnded(limits.hold('maxUserRequests', user));
    limits.spend('maxUserCalls', user);
    this.#chargeBody(incoming, user);
    const message = method === 'POST' ? await readMessage(incoming, this.settings) : undefined;
    if (message instanceof Response) return { response: message };
    const { text = '', body } = message ?? {};
    const asked = askedIn(body);
    if (asked.length > 1) limits.spend('maxUserCalls', user, asked.length - 1);
    if (isModern(headers) && (await this.resent?.isResent(grantId, body, signal))) {
      return { response: eventResponse(asked.map((each) => cutOffReply(each, headers))) };
    }
    if (isListening(method, body)) stopWorking();

    const response =
      (method === 'GET' && answerResumed(headers)) ||
      (await this.router.route({ grantId, request, text, body }));
    if (!response) throw this.#unauthorized(incoming, 'it was revoked');
    // Or nginx would hold progress and questions back.
    outgoing.setHeader('x-accel-buffering', 'no');
    return { response, firstEvent: firstEventFor(asked, headers) };
  }

  /** Before it is held in memory. */
  #chargeBody(incoming: IncomingMessage, user: string): void {
    const spend = (bytes: number): void => this.limits.spend('maxUserBytes', user, bytes);
    const declared = Number(incoming.headers['content-length']);
    // One that is too large is refused for that, and never held.
    if (declared >= 0) spend(declared > this.settings.maxMessageBytes ? 0 : declared);
    else {
      incoming.on('data', ({ length }) => {
        try {
          spend(length);
        } catch {
          incoming.destroy();
        }
      });
    }
  }

  async #authenticate(incoming: IncomingMessage): Promise<Access> {
    const token = /^Bearer +(\S+)$/i.exec(incoming.headers.authorization ?? '')?.[1];
    if (!token) throw this.#unauthorized(incoming);
    return this.authorizer.verify(token).catch((error) => {
      throw error instanceof InvalidToken ? this.#unauthorized(incoming, error.message) : error;
    });
  }

  /** Only failures count against an address, since one agent service speaks for many users. */
  #unauthorized(incoming: IncomingMessage, why?: string): Problem {
    this.limits.spend('maxAddressRequests', clientAddress(incoming, this.settings));
    const { scopes } = this.authorizer;
    const challenge = [
      ...(why ? ['error="invalid_token"'] : []),
      `resource_metadata="${this.settings.publicUrl}${RESOURCE_METADATA}/mcp"`,
      ...(scopes ? [`scope="${scopes.join(' ')}"`] : []),
    ];
    const detail = why
      ? `The token was refused: ${why}.`
      : 'Add this URL to an agent, which will ask you to approve it.';
    return new Problem(401, detail, { 'www-authenticate': `Bearer ${challenge.join(', ')}` });
  }
}
