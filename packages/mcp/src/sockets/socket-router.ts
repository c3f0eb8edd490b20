import type { WelcomeResult } from '@tesseron/core';
import { Emitter } from '@tesseron/core/internal';
import { setBounded } from '../helpers/bounded-map.js';
import type { Logger } from '../helpers/log.js';
import { until } from '../helpers/until.js';
import { isOriginAllowed, originAdvice } from '../network/origins.js';
import {
  type AgentProfile,
  type ClaimOutcome,
  GRACE_MS,
  type Membership,
  NO_AGENT_YET,
  type ResumeRequest,
  type SwitchboardReport,
} from '../protocol/app-sockets.js';
import { NO_SUCH_PAIRING, resumeFailed } from '../protocol/resume.js';
import type { Settings } from '../settings/table.js';
import { VERSION } from '../version.js';
import { type Occupant, Seat } from './agent-channel.js';
import type { AppSocket } from './app-socket.js';
import { Reception } from './handshake.js';
import { Lobby, type WaitingApp } from './unclaimed-apps.js';

const REMEMBERED_ORIGINS = 20;
const RELEASED = JSON.stringify({ jsonrpc: '2.0', method: 'tesseron/released', params: {} });

/** The switchboard itself, in the process that holds the port: it puts apps through to agents. */
export class Exchange {
  readonly lobby: Lobby;
  /** The first is the holder's own agent. */
  readonly #seats = new Set<Seat>();
  readonly #seated = new Emitter();
  readonly #refusedOrigins = new Map<string, number>();
  readonly #openedAt = performance.now();

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
  ) {
    this.lobby = new Lobby(settings);
  }

  seat(membership: Membership, occupant: Occupant): Seat {
    const seat = new Seat(membership, occupant, this);
    this.#seats.add(seat);
    this.#seated.emit();
    // Later, so that the caller has the seat before its occupant hears of an app.
    setImmediate(() => this.offerAllForAutoClaim());
    return seat;
  }

  vacate(seat: Seat, sockets: AppSocket[]): void {
    this.#seats.delete(seat);
    for (const socket of sockets) {
      socket.send(RELEASED);
      if (socket.renews && !socket.closed) this.receive(socket);
      else socket.close('The agent has gone. Connect again for a new code.');
    }
  }

  receive(socket: AppSocket): void {
    new Reception(socket, this);
  }

  holderProfile(): AgentProfile {
    const [holder] = this.#seats;
    return holder?.profile ?? NO_AGENT_YET;
  }

  /** Every seated gateway's allowlist counts, so it does not matter which of them started first. */
  admitsOrigin(origin: string | undefined): boolean {
    const allowlist = [...this.#seats].flatMap((seat) => seat.membership.allowOrigin);
    if (origin === undefined || isOriginAllowed(origin, allowlist)) return true;
    // A page that keeps retrying is logged once.
    if (!this.#refusedOrigins.has(origin)) {
      this.log.warn(`Refused a page from ${origin}. ${originAdvice(origin)}`);
    }
    setBounded(this.#refusedOrigins, origin, Date.now(), REMEMBERED_ORIGINS);
    return false;
  }

  async claim(code: string, seat: Seat): Promise<ClaimOutcome> {
    const waiting = this.lobby.withCode(code);
    if (!waiting) return { status: 'unknown' };
    const isGone = (): boolean => !this.lobby.withSession(waiting.sessionId);
    await until(this.lobby.changed, () => isGone() || isReady(waiting), GRACE_MS);
    if (isGone() || !this.#seats.has(seat)) return { status: 'unknown' };
    return this.#pair(waiting, seat, false)
      ? { status: 'paired', sessionId: waiting.sessionId }
      : { status: 'away' };
  }

  offerAllForAutoClaim(): void {
    for (const waiting of this.lobby.all()) this.offerForAutoClaim(waiting);
  }

  /** Pairs the app with the first agent that has a rule for it, and returns that agent. */
  offerForAutoClaim(waiting: WaitingApp): AgentProfile | undefined {
    const { id, origin } = waiting.app;
    const seat = [...this.#seats].find(
      ({ membership: { autoClaim, allowOrigin }, isBackedUp }) =>
        !isBackedUp &&
        (autoClaim.includes(`${id}@${origin}`) ||
          // One gateway's allowlist must not widen another's rule.
          (autoClaim.includes(id) &&
            isOriginAllowed(waiting.reception?.socket.origin, allowOrigin))),
    );
    return seat && this.#pair(waiting, seat, true) ? seat.profile : undefined;
  }

  async resumeClaimed(socket: AppSocket, request: ResumeRequest): Promise<WelcomeResult> {
    const owner = (): Seat | undefined =>
      [...this.#seats].find((seat) => seat.sessionIds.has(request.sessionId));
    // Just after the port has changed hands, the app can be back before its agent.
    await until(this.#seated, owner, this.#openedAt + GRACE_MS - performance.now());
    const seat = owner();
    // Closed and not refused, so that the app keeps its token and tries again.
    if (seat?.isBackedUp) socket.close('The agent is not reading. Try again later.');
    if (!seat || socket.closed) throw resumeFailed(NO_SUCH_PAIRING);
    return seat.resume(socket, request);
  }

  report(): SwitchboardReport {
    return {
      pid: process.pid,
      version: VERSION,
      agents: Array.from(this.#seats, ({ membership, profile, sockets, sessionIds }) => ({
        pid: membership.pid,
        name: profile.agent.name,
        apps: sockets.size,
        away: Math.max(0, sessionIds.size - sockets.size),
      })),
      unclaimed: this.lobby.all().filter(({ reception }) => reception).length,
      refusedOrigins: Array.from(this.#refusedOrigins, ([origin, at]) => ({ origin, at })),
    };
  }

  #pair(waiting: WaitingApp, seat: Seat, automatic: boolean): boolean {
    const { app, manifest, sessionId, tokens, reception } = waiting;
    if (!reception || !isReady(waiting)) return false;
    this.lobby.remove(waiting);
    seat.pair(reception.socket, { app, manifest, sessionId, tokens, automatic });
    return true;
  }
}

function isReady({ reception, probes }: WaitingApp): boolean {
  return reception !== undefined && probes === 0;
}
