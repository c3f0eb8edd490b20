import { PROTOCOL_VERSION } from '@tesseron/core';
import type { Manifest } from '@tesseron/core/internal';
import type { Logger } from '../helpers/log.js';
import { randomId } from '../helpers/secrets.js';
import {
  type AgentProfile,
  type AgentRegistration,
  type AppSockets,
  type ClaimedApp,
  type Hello,
  isSameProfile,
  NO_AGENT_YET,
  type PairedTrust,
  type ResumeRequest,
  type SocketId,
  type SocketsUser,
  type TrustedArrival,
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
import { AppConnection } from './app-connection.js';
import type { Handles } from './handles.js';
import { type Memory, Pairing, type PairingEvents, type PairingHost } from './pairing.js';

// An app that reconnects without resuming leaves a displaced pairing behind each time.
const MAX_DISPLACED = 100;

export interface PairingsListener extends Omit<PairingEvents, 'ended'> {
  readonly memory: Memory;
  trusted(socketId: SocketId, request: ResumeRequest & { trust: TrustedArrival }): Promise<void>;
  paired(pairing: Pairing): void;
}

/** Every app that one agent has claimed. It outlives the process that owns the port. */
export class Pairings implements SocketsUser {
  readonly windowId = randomId(12);
  readonly #bySession = new Map<string, Pairing>();
  readonly #bySocket = new Map<SocketId, Pairing>();
  readonly #displaced = new Set<Pairing>();
  readonly #listener: PairingsListener;
  readonly #host: PairingHost;
  #sockets: AppSockets | undefined;
  #profile = NO_AGENT_YET;
  /** Who presented the last code. Over HTTP, another client may have spoken since. */
  #claimant = NO_AGENT_YET;
  #paused = false;
  #trustIds: string[] = [];

  constructor(
    readonly handles: Handles,
    settings: Settings,
    log: Logger,
    listener: PairingsListener,
  ) {
    this.#listener = listener;
    const events: PairingEvents = { ...listener, ended: (pairing) => this.#forget(pairing) };
    this.#host = {
      settings,
      log,
      events,
      memory: listener.memory,
      advice: handles.advice,
      isPaused: () => this.#paused,
      stayedAway: (pairing) => this.#stayedAway(pairing),
    };
  }

  get sockets(): AppSockets | undefined {
    return this.#sockets;
  }

  all(): Pairing[] {
    return [...this.#bySession.values()];
  }

  withSession(sessionId: string): Pairing | undefined {
    return this.#bySession.get(sessionId);
  }

  /** Who the agent is. Automatic claims are made in its name. */
  describe(profile: AgentProfile): void {
    if (isSameProfile(profile, this.#profile)) return;
    this.#profile = profile;
    this.#sockets?.describe(profile);
    for (const pairing of this.#bySession.values()) {
      // Claimed automatically, before the agent had introduced itself.
      if (pairing.claimedBy !== NO_AGENT_YET) continue;
      pairing.claimedBy = profile;
      pairing.tellClaimed();
    }
  }

  /** Claims go one at a time, so the next app that is paired by a code is this claimant's. */
  expectClaimBy(claimant: AgentProfile): void {
    this.#claimant = claimant;
  }

  expectTrusts(trustIds: string[]): void {
    this.#trustIds = trustIds;
    this.#sockets?.expectTrusts(trustIds);
  }

  /** Lists a remembered app that has no socket yet. Calls wait for it, as through a reload. */
  addAbsent(hello: Hello, claimedBy: AgentProfile, trust: PairedTrust, handle?: string): Pairing {
    const claimed = {
      ...hello,
      sessionId: randomId(12),
      tokens: rotatedTokens(),
      automatic: false,
    };
    const pairing = this.#add(claimed, claimedBy, (owner) => !owner.isListed, handle);
    pairing.trust = trust;
    this.#listener.changed(pairing, LIST_NAMES);
    return pairing;
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.#sockets?.setPaused(paused);
  }

  endAll(): void {
    for (const pairing of this.#bySession.values()) pairing.end();
  }

  registration(): AgentRegistration {
    const { allowOrigin, autoClaim } = this.#host.settings;
    const sessionIds = [...this.#bySession.keys()];
    return {
      ...this.#profile,
      pid: process.pid,
      allowOrigin,
      autoClaim,
      sessionIds,
      windowId: this.windowId,
      trustIds: this.#trustIds,
    };
  }

  attach(sockets: AppSockets | undefined): void {
    for (const pairing of this.#bySocket.values()) pairing.dropped('', true);
    this.#bySocket.clear();
    this.#sockets = sockets;
    if (this.#paused) sockets?.setPaused(true);
  }

  paired(socketId: SocketId, claimed: ClaimedApp): void {
    const claimedBy = claimed.automatic ? this.#profile : this.#claimant;
    const pairing = this.#add(claimed, claimedBy, (owner) => !owner.connection);
    this.#connect(pairing, socketId, claimed);
    pairing.tellClaimed();
    this.#listener.changed(pairing, LIST_NAMES);
    const how = claimed.automatic ? ' by --auto-claim' : '';
    this.#host.log.info(`Paired "${pairing.handle}" from ${claimed.app.origin}${how}.`);
    this.#listener.paired(pairing);
  }

  async resuming(socketId: SocketId, request: ResumeRequest): Promise<void> {
    const { trust } = request;
    if (trust) return this.#listener.trusted(socketId, { ...request, trust });
    const sockets = this.#sockets;
    // Checked again after each probe, since anything may have happened during it.
    while (sockets && sockets === this.#sockets) {
      const pairing = this.#bySession.get(request.sessionId);
      if (!pairing || !mayResume(request, pairing.app, pairing.tokens)) {
        return sockets.answerResume(socketId, NO_SUCH_PAIRING);
      }
      const old = pairing.connection;
      if (!old && request.ending) {
        pairing.end();
        return sockets.answerResume(socketId, NO_SUCH_PAIRING);
      }
      if (!old) return this.resume(pairing, socketId, request);
      if (await answersPing(old.peer)) {
        pairing.answered();
        return sockets.answerResume(socketId, ALREADY_OPEN);
      }
      if (pairing.connection !== old) continue;
      this.dropped(old.id, '');
      old.close();
    }
  }

  received(socketId: SocketId, frame: string): void {
    this.#bySocket.get(socketId)?.received(frame);
  }

  congested(socketId: SocketId, congested: boolean): void {
    const connection = this.#bySocket.get(socketId)?.connection;
    if (connection) connection.congested = congested;
  }

  dropped(socketId: SocketId, cause: string, isHandover?: boolean): void {
    const pairing = this.#bySocket.get(socketId);
    this.#bySocket.delete(socketId);
    pairing?.dropped(cause, isHandover);
  }

  /** Welcomes a socket that has shown its right to the pairing. */
  resume(pairing: Pairing, socketId: SocketId, request: ResumeRequest): void {
    if (this.#displaced.delete(pairing)) {
      pairing.handle = this.handles.choose(pairing.app.id, () => false);
      this.handles.assign(pairing);
    }
    pairing.tokens = rotatedTokens(request.trust ? undefined : request.resumeToken);
    this.#sockets?.answerResume(socketId, {
      ...pairing.claimedBy,
      sessionId: pairing.sessionId,
      protocolVersion: PROTOCOL_VERSION,
      ...(!request.trust && { resumeToken: pairing.tokens.current }),
    });
    this.#connect(pairing, socketId, request, request.manifest);
    this.#host.log.debug(`"${pairing.handle}" resumed.`);
  }

  #add(
    claimed: ClaimedApp,
    claimedBy: AgentProfile,
    yields: (owner: Pairing) => boolean,
    handle = this.handles.choose(claimed.app.id, yields),
  ): Pairing {
    const previous = this.handles.get(handle);
    if (previous) this.#displace(previous);
    const pairing = new Pairing(claimed, handle, claimedBy, this.#host);
    this.#bySession.set(pairing.sessionId, pairing);
    this.handles.assign(pairing);
    return pairing;
  }

  /** The app's first name stays listed, for whichever tab comes next. Those of further tabs go. */
  #stayedAway(pairing: Pairing): void {
    const { id, origin } = pairing.app;
    const first = this.handles.all().find(({ app }) => app.id === id && app.origin === origin);
    if (first !== pairing) pairing.end();
    else if (pairing.trust) pairing.trust = { ...pairing.trust, instance: undefined };
  }

  #connect(
    pairing: Pairing,
    socketId: SocketId,
    { extensions = [] }: Hello,
    resumed?: Manifest,
  ): void {
    if (!this.#sockets) return;
    this.#bySocket.set(socketId, pairing);
    pairing.connect(
      new AppConnection(socketId, extensions, this.#sockets, this.#host.settings),
      resumed,
    );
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
    this.#sockets?.forget(pairing.sessionId);
    this.#host.log.debug(`"${pairing.handle}" is no longer paired.`);
  }
}
