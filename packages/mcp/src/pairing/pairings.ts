import { PROTOCOL_VERSION } from '@tesseron/core';
import type { Logger } from '../helpers/log.js';
import {
  type AgentProfile,
  type ClaimedApp,
  isSameProfile,
  type LineId,
  type Membership,
  NO_AGENT_YET,
  type ResumeRequest,
  type Switchboard,
} from '../protocol/app-sockets.js';
import { LIST_NAMES } from '../protocol/manifest.js';
import {
  ALREADY_OPEN,
  answersPing,
  mayResume,
  NO_SUCH_PAIRING,
  rotatedTokens,
} from '../protocol/resume.js';
import type { Settings } from '../settings/table.js';
import type { Tenant } from '../sockets/port-election.js';
import { Line } from './app-connection.js';
import { Handles } from './handles.js';
import { Pairing, type PairingEvents, type PairingHost } from './pairing.js';

// An app that reconnects without resuming leaves a displaced pairing behind each time.
const MAX_DISPLACED = 100;

export interface PairingsListener extends Omit<PairingEvents, 'ended'> {
  paired(pairing: Pairing): void;
}

/** Every app that one agent has claimed. It follows the switchboard from process to process. */
export class Pairings implements Tenant {
  readonly handles = new Handles();
  readonly #bySession = new Map<string, Pairing>();
  readonly #byLine = new Map<LineId, Pairing>();
  readonly #displaced = new Set<Pairing>();
  readonly #listener: PairingsListener;
  readonly #host: PairingHost;
  #switchboard: Switchboard | undefined;
  #profile = NO_AGENT_YET;
  #paused = false;

  constructor(settings: Settings, log: Logger, listener: PairingsListener) {
    this.#listener = listener;
    const events: PairingEvents = { ...listener, ended: (pairing) => this.#forget(pairing) };
    this.#host = { settings, log, events, isPaused: () => this.#paused };
  }

  withSession(sessionId: string): Pairing | undefined {
    return this.#bySession.get(sessionId);
  }

  /** Who the agent is. New claims are made in its name. */
  describe(profile: AgentProfile): void {
    if (isSameProfile(profile, this.#profile)) return;
    this.#profile = profile;
    this.#switchboard?.describe(profile);
    for (const pairing of this.#bySession.values()) {
      // Claimed automatically, before the agent had introduced itself.
      if (pairing.claimedBy !== NO_AGENT_YET) continue;
      pairing.claimedBy = profile;
      pairing.tellClaimed();
    }
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.#switchboard?.setPaused(paused);
  }

  endAll(): void {
    for (const pairing of this.#bySession.values()) pairing.end();
  }

  membership(): Membership {
    const { allowOrigin, autoClaim } = this.#host.settings;
    const sessionIds = [...this.#bySession.keys()];
    return { ...this.#profile, pid: process.pid, allowOrigin, autoClaim, sessionIds };
  }

  attach(switchboard: Switchboard | undefined): void {
    for (const line of this.#byLine.keys()) this.dropped(line, '');
    this.#switchboard = switchboard;
    if (this.#paused) switchboard?.setPaused(true);
  }

  paired(line: LineId, claimed: ClaimedApp): void {
    const handle = this.handles.choose(claimed.app.id, true);
    const previous = this.handles.get(handle);
    if (previous) this.#displace(previous);
    const pairing = new Pairing(claimed, handle, this.#profile, this.#host);
    this.#bySession.set(pairing.sessionId, pairing);
    this.handles.assign(pairing);
    this.#connect(pairing, line);
    pairing.tellClaimed();
    this.#listener.changed(pairing, LIST_NAMES);
    this.#listener.paired(pairing);
  }

  async resuming(line: LineId, request: ResumeRequest): Promise<void> {
    const switchboard = this.#switchboard;
    // Checked again after each probe, since anything may have happened during it.
    while (switchboard && switchboard === this.#switchboard) {
      const pairing = this.#bySession.get(request.sessionId);
      if (!pairing || !mayResume(request, pairing.app, pairing.tokens)) {
        return switchboard.answerResume(line, NO_SUCH_PAIRING);
      }
      const old = pairing.line;
      if (!old) return this.#resume(pairing, line, request, switchboard);
      if (await answersPing(old.peer)) {
        pairing.answered();
        return switchboard.answerResume(line, ALREADY_OPEN);
      }
      if (pairing.line !== old) continue;
      this.dropped(old.id, '');
      old.hangUp();
    }
  }

  received(line: LineId, frame: string): void {
    this.#byLine.get(line)?.received(frame);
  }

  congested(lineId: LineId, congested: boolean): void {
    const line = this.#byLine.get(lineId)?.line;
    if (line) line.congested = congested;
  }

  dropped(line: LineId, cause: string): void {
    const pairing = this.#byLine.get(line);
    this.#byLine.delete(line);
    pairing?.dropped(cause);
  }

  #resume(pairing: Pairing, line: LineId, request: ResumeRequest, switchboard: Switchboard): void {
    if (this.#displaced.delete(pairing)) {
      pairing.handle = this.handles.choose(pairing.app.id, false);
      this.handles.assign(pairing);
    }
    pairing.tokens = rotatedTokens(request.resumeToken);
    switchboard.answerResume(line, {
      ...pairing.claimedBy,
      sessionId: pairing.sessionId,
      protocolVersion: PROTOCOL_VERSION,
      resumeToken: pairing.tokens.current,
    });
    this.#connect(pairing, line, request);
    this.#host.log.debug(`"${pairing.handle}" resumed.`);
  }

  #connect(pairing: Pairing, line: LineId, resumed?: ResumeRequest): void {
    if (!this.#switchboard) return;
    this.#byLine.set(line, pairing);
    pairing.connect(new Line(line, this.#switchboard, this.#host.settings), resumed?.manifest);
  }

  #displace(pairing: Pairing): void {
    this.handles.release(pairing);
    pairing.withdraw('displaced');
    this.#displaced.add(pairing);
    const [oldest] = this.#displaced;
    if (this.#displaced.size > MAX_DISPLACED) oldest?.end();
  }

  #forget(pairing: Pairing): void {
    this.#bySession.delete(pairing.sessionId);
    this.#displaced.delete(pairing);
    this.handles.release(pairing);
    this.#switchboard?.forget(pairing.sessionId);
    this.#host.log.debug(`"${pairing.handle}" is no longer paired.`);
  }
}
