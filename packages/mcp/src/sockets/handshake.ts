import {
  PROTOCOL_VERSION,
  TesseronError,
  TesseronErrorCode,
  type WelcomeResult,
} from '@tesseron/core';
import {
  displayCode,
  isRecord,
  JsonRpcDispatcher,
  messageOf,
  toTesseronError,
} from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { Logger } from '../helpers/log.js';
import { withoutRepeats } from '../helpers/without-repeats.js';
import type { AgentProfile } from '../protocol/app-sockets.js';
import { type Hello, NO_AGENT_YET, type ResumeRequest } from '../protocol/app-sockets.js';
import {
  errorFrame,
  MAX_REFUSALS,
  parsedBytes,
  receiveFrame,
  TOO_MANY_REFUSALS,
} from '../protocol/frames.js';
import { readHello } from '../protocol/hello.js';
import { LIST_NAMES, type ListName, readList } from '../protocol/manifest.js';
import {
  ALREADY_OPEN,
  answersPing,
  mayResume,
  NO_SUCH_PAIRING,
  resumeFailed,
  rotatedTokens,
} from '../protocol/resume.js';
import { type AppSocket, POLICY_VIOLATION, type SocketOwner } from './app-socket.js';
import { TrustHandshake, type TrustRouter } from './trust-handshake.js';
import type { UnclaimedApp, UnclaimedApps, WaitingSocket } from './unclaimed-apps.js';

type Params = Record<string, unknown>;

/** What a handshake asks of the router. */
export interface HandshakeRouter extends TrustRouter {
  readonly log: Logger;
  readonly unclaimed: UnclaimedApps;
  ownerProfile(): AgentProfile;
  autoClaim(app: UnclaimedApp): AgentProfile | undefined;
  resumeClaimed(socket: AppSocket, request: ResumeRequest): Promise<WelcomeResult>;
}

/** Serves one socket until an agent has it: the handshake, and the wait for a claim. */
export class Handshake implements SocketOwner, WaitingSocket {
  readonly #router: HandshakeRouter;
  readonly #peer: JsonRpcDispatcher;
  readonly #trust: TrustHandshake;
  readonly #deadline: NodeJS.Timeout;
  readonly #warn: (message: string) => void;
  #waiting: UnclaimedApp | undefined;
  #isAnswering = false;
  #frameBytes = 0;
  #replies = 0;

  constructor(
    readonly socket: AppSocket,
    router: HandshakeRouter,
  ) {
    this.#router = router;
    this.#warn = withoutRepeats(router.log.warn);
    socket.owner = this;
    this.#deadline = socket.startHandshakeDeadline();

    const peer = new JsonRpcDispatcher((message) => {
      const isPong = 'result' in message && message.result === null;
      if ('method' in message || isPong) socket.sendNow(JSON.stringify(message));
      else this.#reply(JSON.stringify(message));
    });
    this.#peer = peer;
    this.#trust = new TrustHandshake(socket, router, peer, () => clearTimeout(this.#deadline));
    peer.on('tesseron/hello', (params: Params) =>
      this.#answer(params, (hello) => this.#hello(hello, params)),
    );
    peer.on('tesseron/resume', (params: Params) =>
      this.#answer(params, (hello) => this.#resume(hello, params)),
    );
    peer.on('tesseron/ping', () => null);
    peer.onNotification('tesseron/goodbye', () => {
      if (this.#waiting) router.unclaimed.remove(this.#waiting);
      this.#waiting = undefined;
      socket.close('Goodbye.');
    });
    for (const list of LIST_NAMES) {
      peer.onNotification(`${list}/list_changed`, (params: Params) => this.#relist(list, params));
    }
    for (const method of ['sampling/request', 'elicitation/request', 'elicitation/url']) {
      peer.on(method, () => {
        const text = 'No agent has claimed this app. Give an agent the claim code first.';
        throw new TesseronError(TesseronErrorCode.Unauthorized, text);
      });
    }
  }

  received(socket: AppSocket, frame: string): void {
    const { settings } = this.#router;
    this.#frameBytes = parsedBytes(frame);
    if (this.#frameBytes <= settings.maxBacklogBytes + settings.maxFrameBytes) {
      void receiveFrame(frame, this.#peer, this.#reply, settings);
      return;
    }
    const { message } = limitError('The frame has too many values', 'maxBacklogBytes', settings);
    this.#warn(`Refused an app: ${message}`);
    socket.close(message, POLICY_VIOLATION);
  }

  dropped(): void {
    clearTimeout(this.#deadline);
    this.#trust.stop();
    this.#peer.close();
    if (this.#waiting) this.#router.unclaimed.setPresent(this.#waiting, undefined);
  }

  readonly #reply = (frame: string): void => {
    this.socket.sendNow(frame);
    // All but the welcome are refusals.
    if (++this.#replies > MAX_REFUSALS) this.socket.close(TOO_MANY_REFUSALS, POLICY_VIOLATION);
  };

  async #answer(
    params: Params,
    proceed: (hello: Hello) => WelcomeResult | Promise<WelcomeResult>,
  ): Promise<WelcomeResult> {
    const { socket } = this;
    const { settings, log } = this.#router;
    if (this.#waiting || this.#isAnswering) {
      throw new TesseronError(TesseronErrorCode.InvalidRequest, 'This socket has said hello.');
    }
    this.#isAnswering = true;
    this.#trust.stop();
    // An agent may start sending before the welcome has gone out.
    socket.hold();
    try {
      const hello = readHello(params, socket.origin, settings);
      socket.renews = params.renews === true;
      const welcome = await proceed(hello);
      clearTimeout(this.#deadline);
      return { ...welcome, maxFrameBytes: settings.maxFrameBytes };
    } catch (error) {
      const { code, message } = toTesseronError(error);
      if (code === TesseronErrorCode.ResumeFailed) log.debug(`Refused a resume: ${message}`);
      else this.#warn(`Refused an app: ${message}`);
      if (
        code === TesseronErrorCode.ProtocolMismatch ||
        code === TesseronErrorCode.InvalidRequest
      ) {
        setImmediate(() => socket.close('The hello was refused.', POLICY_VIOLATION));
      }
      throw error;
    } finally {
      this.#isAnswering = false;
      // By then the dispatcher has sent the reply.
      setImmediate(() => this.#isAnswering || socket.flush());
    }
  }

  #hello(hello: Hello, params: Params): WelcomeResult | Promise<WelcomeResult> {
    if (isRecord(params.trust)) {
      const trust = this.#trust.verify(params.trust, hello);
      const request = { ...hello, sessionId: '', resumeToken: '', trust };
      return this.#router.resumeClaimed(this.socket, request);
    }
    const waiting = this.#router.unclaimed.admit(hello, this.#frameBytes);
    this.#router.log.debug(`"${waiting.app.id}" from ${waiting.app.origin} said hello.`);
    return this.#wait(waiting);
  }

  async #resume(hello: Hello, params: Params): Promise<WelcomeResult> {
    const { sessionId, resumeToken } = params;
    if (typeof sessionId !== 'string' || typeof resumeToken !== 'string') {
      throw resumeFailed(NO_SUCH_PAIRING);
    }
    const request: ResumeRequest = {
      ...hello,
      sessionId,
      resumeToken,
      ending: params.ending === true,
    };
    const { unclaimed } = this.#router;
    const bytes = this.#frameBytes;
    for (;;) {
      const waiting = unclaimed.withSession(sessionId);
      if (!waiting) return this.#router.resumeClaimed(this.socket, request);
      if (this.socket.closed || !mayResume(request, waiting.app, waiting.tokens)) {
        throw resumeFailed(NO_SUCH_PAIRING);
      }
      if (!waiting.handshake) {
        unclaimed.recordSize(waiting, { hello: bytes });
        Object.assign(waiting, hello, { tokens: rotatedTokens(resumeToken) });
        return this.#wait(waiting);
      }
      if (await waiting.handshake.isAlive(waiting)) throw resumeFailed(ALREADY_OPEN);
    }
  }

  async isAlive(waiting: UnclaimedApp): Promise<boolean> {
    // A claim waits for this, or the reply to the ping would go to the agent.
    waiting.probes++;
    const alive = await answersPing(this.#peer);
    if (alive) waiting.tokens.previous = undefined;
    else this.socket.close('Another socket resumed this app.');
    waiting.probes--;
    this.#router.unclaimed.changed.emit();
    return alive;
  }

  #wait(waiting: UnclaimedApp): WelcomeResult {
    const { sessionId, code, tokens } = waiting;
    this.#waiting = waiting;
    this.#router.unclaimed.setPresent(waiting, this);
    const welcome = { sessionId, protocolVersion: PROTOCOL_VERSION, resumeToken: tokens.current };
    const claimedBy = this.#router.autoClaim(waiting);
    if (claimedBy) return { ...welcome, ...claimedBy };
    const { capabilities } = this.#router.ownerProfile();
    return { ...welcome, agent: NO_AGENT_YET.agent, capabilities, claimCode: displayCode(code) };
  }

  #relist(list: ListName, params: Params): void {
    const waiting = this.#waiting;
    if (!waiting) return;
    const { unclaimed, settings } = this.#router;
    try {
      const entries = readList(list, isRecord(params) && params[list], settings);
      unclaimed.recordSize(waiting, { ...waiting.sizes, [list]: this.#frameBytes });
      waiting.manifest = { ...waiting.manifest, [list]: entries };
    } catch (error) {
      this.#warn(`Ignored a new list from "${waiting.app.id}": ${messageOf(error)}`);
      this.#reply(errorFrame(null, toTesseronError(error)));
    }
  }
}
