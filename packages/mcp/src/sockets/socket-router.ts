import type { WelcomeResult } from '@tesseron/core';
import { Emitter } from '@tesseron/core/internal';
import { setBounded } from '../helpers/bounded-map.js';
import type { Logger } from '../helpers/log.js';
import { until } from '../helpers/until.js';
import { isOriginAllowed, originAdvice } from '../network/origins.js';
import {
  type AgentProfile,
  type AgentRegistration,
  type ClaimOutcome,
  GRACE_MS,
  NO_AGENT_YET,
  type PortReport,
  type ResumeRequest,
} from '../protocol/app-sockets.js';
import { NO_SUCH_PAIRING, resumeFailed } from '../protocol/resume.js';
import type { Settings } from '../settings/table.js';
import type { TrustStore } from '../trust/trust.js';
import { VERSION } from '../version.js';
import { AgentChannel, type ChannelListener } from './agent-channel.js';
import type { AppSocket } from './app-socket.js';
import { Handshake } from './handshake.js';
import { type UnclaimedApp, UnclaimedApps } from './unclaimed-apps.js';
import { Watchers } from './watchers.js';

const REMEMBERED_ORIGINS = 20;
const RELEASED = JSON.stringify({ jsonrpc: '2.0', method: 'tesseron/released', params: {} });

/** Decides which agent gets which app's socket, in the process that owns the port. */
export class SocketRouter {
  readonly unclaimed: UnclaimedApps;
  readonly watchers: Watchers;
  /** Another program has the port on the other loopback address, and could stand in between. */
  isPortShared = (): boolean => false;
  /** The first is the owner's own agent. */
  readonly #agents = new Set<AgentChannel>();
  readonly #joined = new Emitter();
  readonly #refusedOrigins = new Map<string, number>();
  readonly #openedAt = performance.now();

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
    readonly trusts: TrustStore,
  ) {
    this.watchers = new Watchers(trusts, this.#agents);
    this.unclaimed = new UnclaimedApps(settings);
  }

  addAgent(registration: AgentRegistration, listener: ChannelListener): AgentChannel {
    const agent = new AgentChannel(registration, listener, this);
    this.#agents.add(agent);
    this.#joined.emit();
    this.watchers.announce();
    // Later, so that the caller has the agent before its listener hears of an app.
    setImmediate(() => this.autoClaimAll());
    return agent;
  }

  removeAgent(agent: AgentChannel, sockets: AppSocket[]): void {
    this.#agents.delete(agent);
    this.watchers.announce();
    for (const socket of sockets) {
      socket.send(RELEASED);
      if (socket.renews && !socket.closed) this.receive(socket);
      else socket.close('The agent has gone. Connect again for a new code.');
    }
  }

  receive(socket: AppSocket): void {
    new Handshake(socket, this);
  }

  ownerProfile(): AgentProfile {
    const [owner] = this.#agents;
    return owner?.profile ?? NO_AGENT_YET;
  }

  /** Every gateway's allowlist counts, so it does not matter which of them started first. */
  admitsOrigin(origin: string | undefined): boolean {
    const allowlist = [...this.#agents].flatMap((agent) => agent.registration.allowOrigin);
    if (origin === undefined || isOriginAllowed(origin, allowlist)) return true;
    // A page that keeps retrying is logged once.
    if (!this.#refusedOrigins.has(origin)) {
      this.log.warn(`Refused a page from ${origin}. ${originAdvice(origin)}`);
    }
    setBounded(this.#refusedOrigins, origin, Date.now(), REMEMBERED_ORIGINS);
    return false;
  }

  expects(trustId: string): boolean {
    return !this.isPortShared() && [...this.#agents].some((agent) => agent.trustIds.has(trustId));
  }

  async claim(typed: string, agent: AgentChannel): Promise<ClaimOutcome> {
    const exchange = this.watchers.exchange(typed, agent);
    const { code = typed, sessionId = '' } = exchange ? await exchange : {};
    if (agent.sessionIds.has(sessionId)) return { status: 'paired', sessionId };
    const waiting = this.unclaimed.withCode(String(code));
    if (!waiting) return { status: 'unknown' };
    const isGone = (): boolean => !this.unclaimed.withSession(waiting.sessionId);
    await until(this.unclaimed.changed, () => isGone() || isReady(waiting), GRACE_MS);
    if (isGone() || !this.#agents.has(agent)) return { status: 'unknown' };
    return this.#pair(waiting, agent, false)
      ? { status: 'paired', sessionId: waiting.sessionId }
      : { status: 'away' };
  }

  autoClaimAll(): void {
    for (const waiting of this.unclaimed.all()) this.autoClaim(waiting);
  }

  /** Pairs the app with the first agent that has a rule for it, and returns that agent. */
  autoClaim(waiting: UnclaimedApp): AgentProfile | undefined {
    const { id, origin } = waiting.app;
    const agent = [...this.#agents].find(
      ({ registration: { autoClaim, allowOrigin }, isBackedUp }) =>
        !isBackedUp &&
        (autoClaim.includes(`${id}@${origin}`) ||
          // One gateway's allowlist must not widen another's rule.
          (autoClaim.includes(id) &&
            isOriginAllowed(waiting.handshake?.socket.origin, allowOrigin))),
    );
    return agent && this.#pair(waiting, agent, true) ? agent.profile : undefined;
  }

  async resumeClaimed(socket: AppSocket, request: ResumeRequest): Promise<WelcomeResult> {
    const { trust, sessionId } = request;
    const owner = (): AgentChannel | undefined =>
      [...this.#agents].find(({ registration, sessionIds }) =>
        trust ? registration.windowId === trust.windowId : sessionIds.has(sessionId),
      );
    // Just after the port has changed hands, the app can be back before its agent.
    await until(this.#joined, owner, this.#openedAt + GRACE_MS - performance.now());
    const agent = owner();
    // Closed and not refused, so that the app keeps its token and tries again.
    if (agent?.isBackedUp) socket.close('The agent is not reading. Try again later.');
    if (!agent || socket.closed) throw resumeFailed(NO_SUCH_PAIRING);
    return agent.resume(socket, request);
  }

  report(): PortReport {
    return {
      pid: process.pid,
      version: VERSION,
      agents: Array.from(this.#agents, ({ registration, profile, sockets, sessionIds }) => ({
        pid: registration.pid,
        name: profile.agent.name,
        apps: sockets.size,
        away: Math.max(0, sessionIds.size - sockets.size),
      })),
      unclaimed: this.unclaimed.all().filter(({ handshake }) => handshake).length,
      refusedOrigins: Array.from(this.#refusedOrigins, ([origin, at]) => ({ origin, at })),
    };
  }

  #pair(waiting: UnclaimedApp, agent: AgentChannel, automatic: boolean): boolean {
    const { app, manifest, extensions, sessionId, tokens, handshake } = waiting;
    if (!handshake || !isReady(waiting)) return false;
    this.unclaimed.remove(waiting);
    agent.pair(handshake.socket, { app, manifest, extensions, sessionId, tokens, automatic });
    return true;
  }
}

function isReady({ handshake, probes }: UnclaimedApp): boolean {
  return handshake !== undefined && probes === 0;
}
