import type { WelcomeResult } from '@tesseron/core';
import {
  Emitter,
  GATEWAY_CLOSING,
  invalidParams,
  isRecord,
  type JsonRpcId,
  parseJson,
  toTesseronError,
} from '@tesseron/core/internal';
import {
  type AppSockets,
  type ClaimOutcome,
  envelopeIfTooDeep,
  errorFrame,
  isId,
  limitError,
  optionalText,
  type Pairings,
  readHello,
  readPlace,
  resumeFailed,
  type SocketId,
  type SocketsSource,
} from '@tesseron/mcp/internal';
import { type ChannelHeader, CONGESTED, FRAME } from '../cluster/channel-stream.js';
import type { Stream } from '../cluster/stream.js';
import type { Settings } from '../settings/settings.js';

interface Channel {
  readonly stream: Stream;
  helloId?: JsonRpcId | null;
  isWelcomed?: boolean;
}

/** One grant's sockets: a channel to each of its user's tabs, on whichever node. */
export class GrantSockets implements SocketsSource, AppSockets {
  readonly welcomed = new Emitter();
  /** A channel has ended, though its tab may still be there. */
  readonly lost = new Emitter();
  readonly #channels = new Map<SocketId, Channel>();
  #pairings!: Pairings;
  #lastId = 0;

  constructor(private readonly settings: Settings) {}

  get pairings(): Pairings {
    return this.#pairings;
  }

  open(pairings: Pairings): void {
    this.#pairings = pairings;
    pairings.attach(this);
  }

  async reach(): Promise<AppSockets> {
    return this;
  }

  accept(header: ChannelHeader, stream: Stream): void {
    if (this.#channels.size >= this.settings.maxUserTabs) {
      stream.end(limitError('This user has too many tabs', 'maxUserTabs', this.settings).message);
      return;
    }
    const id = ++this.#lastId;
    const channel: Channel = { stream };
    this.#channels.set(id, channel);
    stream.onMessage = (type, text) => {
      if (type === CONGESTED) this.#pairings.congested(id, !!text);
      else if (channel.isWelcomed) this.#pairings.received(id, text);
      else if (channel.helloId === undefined) this.#readHello(id, channel, header, text);
    };
    stream.onEnd = (cause) => {
      const isNodeGone = cause === undefined || cause === GATEWAY_CLOSING;
      this.#drop(id, isNodeGone ? '' : cause, isNodeGone);
    };
  }

  answerResume(id: SocketId, answer: WelcomeResult | string): void {
    const channel = this.#channels.get(id);
    // It has ended while the pairing was being chosen.
    if (!channel) queueMicrotask(() => this.#pairings.dropped(id, ''));
    else if (typeof answer === 'string') this.#refuse(id, channel, resumeFailed(answer));
    else {
      const { handle } = this.#pairings.withSession(answer.sessionId) ?? {};
      const result = { ...answer, handle, maxFrameBytes: this.settings.maxFrameBytes };
      channel.isWelcomed = true;
      this.send(id, JSON.stringify({ jsonrpc: '2.0', id: channel.helloId, result }));
      this.welcomed.emit();
    }
  }

  send(id: SocketId, frame: string): void {
    this.#channels.get(id)?.stream.send(FRAME, frame);
  }

  /** With no id, as the source of sockets, it closes them all. */
  async close(id?: SocketId, reason = 'The agent has gone.'): Promise<void> {
    for (const each of id ? [id] : [...this.#channels.keys()]) {
      this.#channels.get(each)?.stream.end(reason);
      this.#drop(each, id ? reason : '', false);
    }
  }

  /** Every tab of the user comes by itself, so there is nothing to claim, and nobody to tell. */
  async claim(): Promise<ClaimOutcome> {
    return { status: 'unknown' };
  }
  describe(): void {}
  expectTrusts(): void {}
  forget(): void {}
  setPaused(): void {}
  leave(): void {}

  #readHello(id: SocketId, channel: Channel, header: ChannelHeader, frame: string): void {
    const { settings } = this;
    const envelope = envelopeIfTooDeep(frame, settings.maxNesting);
    const { id: helloId, params } = Object(parseJson(envelope ?? frame));
    channel.helloId = isId(helloId) ? helloId : null;
    try {
      if (envelope) throw limitError("The app's JSON nesting is too deep", 'maxNesting', settings);
      const hello = readHello(params, header.origin, settings);
      if (hello.app.id !== header.appId) throw invalidParams('One socket serves one app id.');
      const given = isRecord(params.trust) ? params.trust : {};
      const trust = {
        ...readPlace(given, hello.app),
        trustId: header.grant,
        windowId: header.window,
        handle: optionalText(given.handle, 300),
      };
      void this.#pairings.resuming(id, { ...hello, sessionId: '', resumeToken: '', trust });
    } catch (error) {
      this.#refuse(id, channel, error);
    }
  }

  #refuse(id: SocketId, { helloId = null }: Channel, error: unknown): void {
    const { code, message } = toTesseronError(error);
    this.send(id, errorFrame(helloId, { code, message }));
    void this.close(id, message);
  }

  #drop(id: SocketId, cause: string, isHandover: boolean): void {
    const channel = this.#channels.get(id);
    this.#channels.delete(id);
    if (!channel?.isWelcomed) return;
    this.#pairings.dropped(id, cause, isHandover);
    this.lost.emit();
  }
}
