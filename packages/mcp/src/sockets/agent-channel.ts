import type { WelcomeResult } from '@tesseron/core';
import type {
  AgentProfile,
  ClaimedApp,
  ClaimOutcome,
  LineId,
  Membership,
  ResumeRequest,
  Switchboard,
  SwitchboardListener,
} from '../protocol/app-sockets.js';
import { NO_SUCH_PAIRING, resumeFailed } from '../protocol/resume.js';
import type { AppSocket, SocketOwner } from './app-socket.js';
import type { Exchange } from './socket-router.js';

/** An agent's gateway. One in another process can fall behind, and says so through these two. */
export interface Occupant extends SwitchboardListener {
  /** Settles once it has dealt with all that it has been told. */
  caughtUp?(): Promise<unknown>;
  /** It has stopped reading, and can be told of no more apps. */
  isBackedUp?(): boolean;
}

/** One agent's place at the switchboard, in the process that holds the port. It reaches only its own lines. */
export class Seat implements Switchboard, SocketOwner {
  readonly sessionIds: Set<string>;
  readonly sockets = new Map<LineId, AppSocket>();
  profile: AgentProfile;
  readonly #exchange: Exchange;
  readonly #listener: Occupant;
  readonly #resumes = new Map<LineId, (answer: WelcomeResult | string) => void>();
  #paused = false;

  constructor(
    readonly membership: Membership,
    listener: Occupant,
    exchange: Exchange,
  ) {
    this.#exchange = exchange;
    this.#listener = listener;
    this.sessionIds = new Set(membership.sessionIds);
    this.profile = { agent: membership.agent, capabilities: membership.capabilities };
  }

  get isBackedUp(): boolean {
    return this.#listener.isBackedUp?.() === true;
  }

  claim(code: string): Promise<ClaimOutcome> {
    return this.#exchange.claim(code, this);
  }

  describe(profile: AgentProfile): void {
    this.profile = profile;
  }

  send(line: LineId, frame: string): void {
    this.sockets.get(line)?.send(frame);
  }

  answerResume(line: LineId, answer: WelcomeResult | string): void {
    this.#resumes.get(line)?.(answer);
  }

  hangUp(line: LineId, reason: string): void {
    this.sockets.get(line)?.close(reason);
  }

  forget(sessionId: string): void {
    this.sessionIds.delete(sessionId);
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    for (const socket of this.sockets.values()) socket.setPaused(paused);
  }

  leave(): void {
    this.setPaused(false);
    const sockets = [...this.sockets.values()];
    this.sockets.clear();
    for (const answer of this.#resumes.values()) answer(NO_SUCH_PAIRING);
    this.#exchange.vacate(this, sockets);
  }

  /** Takes a socket that has just been claimed. */
  pair(socket: AppSocket, app: ClaimedApp): void {
    this.sessionIds.add(app.sessionId);
    this.#take(socket);
    this.#listener.paired(socket.line, app);
  }

  /** Asks the agent, which alone knows the token, whether this socket may resume. */
  resume(socket: AppSocket, request: ResumeRequest): Promise<WelcomeResult> {
    return new Promise((resolve, reject) => {
      this.#resumes.set(socket.line, (answer) => {
        this.#resumes.delete(socket.line);
        if (typeof answer === 'string') return reject(resumeFailed(answer));
        this.#take(socket);
        resolve(answer);
      });
      this.#listener.resuming(socket.line, request);
    });
  }

  received(socket: AppSocket, frame: string): void {
    this.#listener.received(socket.line, frame);
  }

  caughtUp(): Promise<unknown> | undefined {
    return this.#listener.caughtUp?.();
  }

  congested(socket: AppSocket, congested: boolean): void {
    this.#listener.congested(socket.line, congested);
  }

  dropped(socket: AppSocket, cause: string): void {
    if (this.sockets.delete(socket.line)) this.#listener.dropped(socket.line, cause);
  }

  #take(socket: AppSocket): void {
    this.sockets.set(socket.line, socket);
    socket.owner = this;
    if (this.#paused) socket.setPaused(true);
    // It may have closed while the agent was deciding.
    if (socket.closed) queueMicrotask(() => this.dropped(socket, ''));
  }
}
