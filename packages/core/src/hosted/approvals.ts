import type { Approvals } from '../connection/connection.js';
import type { ConnectionPlan } from '../connection/plan.js';
import type { HostedState, Invitation } from '../connection/state.js';
import type { CallableApp } from '../invocation/invocation.js';
import { HANDSHAKE_TIMEOUT_MS, SDK_EXTENSIONS } from '../protocol/constants.js';
import { TransportClosedError } from '../protocol/errors.js';
import type {
  ApproveParams,
  ApproveResult,
  HostedOpenResult,
  InviteResult,
} from '../protocol/hosted.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

/** How far an agent's `usedAt` may lag, so that a run of calls does not change the state each time. */
const USE_PRECISION_MS = 60_000;
const LIMIT = { timeoutMs: HANDSHAKE_TIMEOUT_MS };

/** The person's side of a hosted gateway: inviting an agent, answering it, and revoking it. */
export class AgentApprovals implements Approvals {
  state: HostedState | undefined;
  #peer: JsonRpcDispatcher | undefined;
  #expiry: ReturnType<typeof setTimeout> | undefined;
  #answer: ((allow: boolean) => void) | undefined;
  /** Set while an invitation is wanted. A code dies with its socket, so the next one asks anew. */
  #wanted: { signal: AbortSignal | undefined } | undefined;

  constructor(
    private readonly plan: ConnectionPlan,
    private readonly registry: CallableApp,
    private readonly changed: () => void,
  ) {}

  attach(peer: JsonRpcDispatcher, { connectorUrl, agents }: HostedOpenResult): void {
    this.#peer = peer;
    this.state = { connectorUrl, agents };
    peer.onNotification('hosted/agents', ({ agents }: HostedOpenResult) => this.#show({ agents }));
    peer.on('hosted/approve', (params: ApproveParams) => this.#ask(params));
    // A failure shows as no invitation.
    if (this.#wanted) this.invite(this.#wanted.signal).catch(() => {});
  }

  detach(): void {
    this.#peer = undefined;
    this.answer(false);
    clearTimeout(this.#expiry);
    this.state &&= { ...this.state, invitation: undefined };
  }

  /** For when the user has changed. */
  reset(): void {
    this.#wanted = undefined;
    this.state &&= { ...this.state, agents: [] };
  }

  async invite(signal: AbortSignal | undefined): Promise<Invitation> {
    const wanted = { signal };
    signal?.throwIfAborted();
    this.#wanted = wanted;
    signal?.addEventListener('abort', () => this.#wanted === wanted && this.#withdraw());
    const { code, expiresInMs } = await this.#request<InviteResult>('hosted/invite', {});
    signal?.throwIfAborted();
    const connectorUrl = `${this.state?.connectorUrl}`;
    const invitation = { connectorUrl, code, expiresAt: Date.now() + expiresInMs };
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(() => this.#withdraw(), expiresInMs);
    this.#show({ invitation });
    return invitation;
  }

  answer(allow: boolean): void {
    this.#answer?.(allow);
  }

  async revoke(id: string): Promise<void> {
    await this.#request('hosted/revoke', { id });
  }

  /** The gateway sends the list only when an agent comes or goes. */
  used(id: string): void {
    const usedAt = Date.now();
    const agents = this.state?.agents ?? [];
    const stale = agents.find((each) => each.id === id && usedAt - each.usedAt > USE_PRECISION_MS);
    if (stale)
      this.#show({ agents: agents.map((each) => (each === stale ? { ...each, usedAt } : each)) });
  }

  #withdraw(): void {
    this.#wanted = undefined;
    clearTimeout(this.#expiry);
    this.#peer?.notify('hosted/withdraw');
    this.#show({ invitation: undefined });
  }

  async #ask({ name, redirectHost, expiresInMs }: ApproveParams): Promise<ApproveResult> {
    this.answer(false);
    this.#wanted = undefined;
    clearTimeout(this.#expiry);
    const allowed = await new Promise<boolean>((resolve) => {
      const timer = setTimeout(() => this.answer(false), expiresInMs);
      this.#answer = (allow) => {
        this.#answer = undefined;
        clearTimeout(timer);
        resolve(allow === true);
        this.#show({ request: undefined });
      };
      this.#show({ invitation: undefined, request: { name, redirectHost } });
    });
    if (!allowed) return { allowed };
    const { actions, resources, prompts } = this.registry;
    const hello = {
      actions: actions.entries(),
      resources: resources.entries(),
      prompts: prompts.entries(),
      extensions: SDK_EXTENSIONS,
      address: this.plan.place?.().address,
    };
    return { allowed, hello };
  }

  #request<Result>(method: string, params: object): Promise<Result> {
    return this.#peer?.request(method, params, LIMIT) ?? Promise.reject(new TransportClosedError());
  }

  #show(changes: Partial<HostedState>): void {
    this.state &&= { ...this.state, ...changes };
    this.changed();
  }
}
