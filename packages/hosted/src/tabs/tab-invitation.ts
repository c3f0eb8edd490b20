import { type AppMetadata, TimeoutError, TransportClosedError } from '@tesseron/core';
import {
  type AgentRequest,
  type ApproveResult,
  displayCode,
  HANDSHAKE_TIMEOUT_MS,
  type InviteResult,
  type JsonRpcDispatcher,
  messageOf,
  PROTOCOL_VERSION,
} from '@tesseron/core/internal';
import { clip, readHello, readPlace } from '@tesseron/mcp/internal';
import { EngineError } from '../engine/engine.js';
import type { Limits } from '../limits/limits.js';
import type { Settings } from '../settings/settings.js';
import { type Approval, newCode } from '../users/invitations.js';
import { browserUser } from '../users/user-ids.js';
import type { Users } from '../users/users.js';

/** The tab, as its invitation sees it. */
export interface InvitingTab {
  readonly peer: JsonRpcDispatcher;
  readonly user: string | undefined;
  readonly address: string;
  becomeUser(user: string): Promise<void>;
}

function causeOf(error: unknown): string {
  if (error instanceof TimeoutError) return 'The tab did not answer in time.';
  if (error instanceof TransportClosedError) return 'The tab was closed or reloaded.';
  if (error instanceof EngineError) return 'The service was interrupted.';
  return clip(messageOf(error), 300);
}

/** The one code that a tab shows, and the question that its use leads to. */
export class TabInvitation {
  /** Only then may the tab send a large frame of its own: the answer, with its manifest. */
  asking = 0;
  #withdraw: (() => void) | undefined;
  /** Counts withdrawals, so that a code which was being made meanwhile is withdrawn too. */
  #turn = 0;

  constructor(
    private readonly tab: InvitingTab,
    private readonly app: AppMetadata,
    private readonly users: Users,
    private readonly limits: Limits,
    private readonly settings: Settings,
  ) {}

  /** With a company's own server there is no code. The user's name lets a revoked agent ask again. */
  async invite(): Promise<InviteResult> {
    const { oauthIssuer, codeMs: expiresInMs } = this.settings;
    this.withdraw();
    const turn = this.#turn;
    const code = oauthIssuer ? `${this.tab.user}` : newCode();
    if (oauthIssuer) await this.users.invitations.withdraw(code);
    const withdraw = await this.users.invitations.offer(code, (request) => this.#ask(request));
    if (turn === this.#turn) this.#withdraw = withdraw;
    else withdraw?.();
    if (oauthIssuer) return { expiresInMs };
    return withdraw ? { code: displayCode(code), expiresInMs } : this.invite();
  }

  withdraw(): void {
    this.#turn++;
    this.#withdraw?.();
    this.#withdraw = undefined;
  }

  async #ask(request: AgentRequest): Promise<Approval> {
    const { app, settings, users } = this;
    const timeoutMs = settings.codeMs;
    this.asking++;
    try {
      const params = { ...request, expiresInMs: timeoutMs + 1000 };
      const answer = await this.tab.peer.request<ApproveResult>('hosted/approve', params, {
        timeoutMs,
      });
      if (answer?.allowed !== true) return { state: 'denied' };
      const given = { ...answer.hello, app, protocolVersion: PROTOCOL_VERSION };
      const hello = readHello(given, app.origin, settings);
      const user = this.tab.user ?? (await this.#makeUser());
      await users.grants.assertRoom(user);
      const { address } = readPlace(given, app);
      await users.apps.save(user, { ...hello, address, usedAt: Date.now() });
      return { state: 'allowed', user };
    } catch (error) {
      return { state: 'failed', cause: causeOf(error) };
    } finally {
      this.asking--;
    }
  }

  async #makeUser(): Promise<string> {
    await this.limits.register(this.tab.address);
    const key = await this.users.browserKeys.make(this.app);
    await this.tab.peer.request('hosted/remember', key, { timeoutMs: HANDSHAKE_TIMEOUT_MS });
    const user = browserUser(key.id);
    await this.tab.becomeUser(user);
    return user;
  }
}
