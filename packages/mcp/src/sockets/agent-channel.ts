import type { WelcomeResult } from '@tesseron/core';
import type {
  AgentProfile,
  AgentRegistration,
  AppSockets,
  AppSocketsListener,
  ClaimedApp,
  ClaimOutcome,
  ResumeRequest,
  SocketId,
} from '../protocol/app-sockets.js';
import { NO_SUCH_PAIRING, resumeFailed } from '../protocol/resume.js';
import type { AppSocket, SocketOwner } from './app-socket.js';

/** An agent's gateway. One in another process can fall behind, and says so through these two. */
export interface ChannelListener extends AppSocketsListener {
  /** Settles once it has dealt with all that it has been told. */
  caughtUp?(): Promise<unknown>;
  /** It has stopped reading, and can be told of no more apps. */
  isBackedUp?(): boolean;
}

/** What a channel asks of the router. */
export interface ChannelRouter {
  claim(code: string, agent: AgentChannel): Promise<ClaimOutcome>;
  readonly watchers: { announce(): void };
  removeAgent(agent: AgentChannel, sockets: AppSocket[]): void;
}

/** One agent's access to its own apps' sockets, in the process that owns the port. */
export class AgentChannel implements AppSockets, SocketOwner {
  readonly sessionIds: Set<string>;
  readonly sockets = new Map<SocketId, AppSocket>();
  trustIds: ReadonlySet<string>;
  profile: AgentProfile;
  readonly #router: ChannelRouter;
  readonly #listener: ChannelListener;
  readonly #resumes = new Map<SocketId, (answer: WelcomeResult | string) => void>();
  #paused = false;

  constructor(
    readonly registration: AgentRegistration,
    listener: ChannelListener,
    router: ChannelRouter,
  ) {
    this.#router = router;
    this.#listener = listener;
    this.sessionIds = new Set(registration.sessionIds);
    this.trustIds = new Set(registration.trustIds);
    this.profile = { agent: registration.agent, capabilities: registration.capabilities };
  }

  get isBackedUp(): boolean {
    return this.#listener.isBackedUp?.() === true;
  }

  claim(code: string): Promise<ClaimOutcome> {
    return this.#router.claim(code, this);
  }

  describe(profile: AgentProfile): void {
    this.profile = profile;
  }

  expectTrusts(trustIds: string[]): void {
    this.trustIds = new Set(trustIds);
    this.#router.watchers.announce();
  }

  send(socketId: SocketId, frame: string): void {
    this.sockets.get(socketId)?.send(frame);
  }

  answerResume(socketId: SocketId, answer: WelcomeResult | string): void {
    this.#resumes.get(socketId)?.(answer);
  }

  close(socketId: SocketId, reason: string): void {
    this.sockets.get(socketId)?.close(reason);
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
    this.#router.removeAgent(this, sockets);
  }

  /** Takes a socket that has just been claimed. */
  pair(socket: AppSocket, app: ClaimedApp): void {
    this.sessionIds.add(app.sessionId);
    this.#take(socket);
    this.#listener.paired(socket.id, app);
  }

  /** Asks the agent, which alone knows the token, whether this socket may resume. */
  resume(socket: AppSocket, request: ResumeRequest): Promise<WelcomeResult> {
    return new Promise((resolve, reject) => {
      this.#resumes.set(socket.id, (answer) => {
        this.#resumes.delete(socket.id);
        if (typeof answer === 'string') return reject(resumeFailed(answer));
        this.sessionIds.add(answer.sessionId);
        this.#take(socket);
        resolve(answer);
      });
      this.#listener.resuming(socket.id, request);
    });
  }

  received(socket: AppSocket, frame: string): void {
    this.#listener.received(socket.id, frame);
  }

  caughtUp(): Promise<unknown> | undefined {
    return this.#listener.caughtUp?.();
  }

  congested(socket: AppSocket, congested: boolean): void {
    this.#listener.congested(socket.id, congested);
  }

  dropped(socket: AppSocket, cause: string): void {
    if (this.sockets.delete(socket.id)) this.#listener.dropped(socket.id, cause);
  }

  #take(socket: AppSocket): void {
    this.sockets.set(socket.id, socket);
    socket.owner = this;
    if (this.#paused) socket.setPaused(true);
    // It may have closed while the agent was deciding.
    if (socket.closed) queueMicrotask(() => this.dropped(socket, ''));
  }
}
