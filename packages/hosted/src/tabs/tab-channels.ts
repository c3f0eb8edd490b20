import type { AppMetadata } from '@tesseron/core';
import {
  type ChannelCloseParams,
  type ChannelParams,
  GATEWAY_CLOSING,
  type JsonRpcDispatcher,
} from '@tesseron/core/internal';
import type { AppSocket } from '@tesseron/mcp/internal';
import { CHANNEL, type ChannelHeader, CONGESTED, FRAME } from '../cluster/channel-stream.js';
import type { Cluster } from '../cluster/cluster.js';
import type { Stream } from '../cluster/stream.js';
import type { Wanted } from '../users/user-news.js';

const CHANNEL_FRAME = /^\[(\d{1,9}),/;

/** Carries frames between one tab and the owners of its user's grants. It never looks inside them. */
export class TabChannels {
  readonly #open = new Map<number, { wanted: Wanted; stream: Stream }>();
  #lastId = 0;

  constructor(
    private readonly socket: AppSocket,
    private readonly peer: JsonRpcDispatcher,
    private readonly cluster: Cluster,
  ) {
    peer.onNotification('hosted/close', ({ channel }: ChannelCloseParams) => {
      this.#open.get(channel)?.stream.end();
      this.#open.delete(channel);
    });
  }

  get isInUse(): boolean {
    return this.#open.size > 0;
  }

  /** A grant has one channel, to the owner with the latest lease. */
  open(wanted: Wanted, user: string, { id: appId, origin }: AppMetadata): void {
    const { grant, window, epoch, node } = wanted;
    for (const [id, other] of this.#open) {
      if (other.wanted.grant !== grant) continue;
      if (other.wanted.window === window || other.wanted.epoch > epoch) return;
      other.stream.end();
      this.#closeAtTab(id, 'The agent has moved to another node.');
    }
    const channel = ++this.#lastId;
    const header: ChannelHeader = { grant, window, user, appId, origin };
    const stream = this.cluster.open(node, CHANNEL, header);
    stream.onMessage = (_type, frame) => this.socket.send(`[${channel},${frame}]`);
    // It may be this node that was cut off, so the tab goes on with its calls for a moment.
    stream.onEnd = (cause) => this.#closeAtTab(channel, cause ?? GATEWAY_CLOSING);
    this.#open.set(channel, { wanted, stream });
    this.peer.notify('hosted/channel', { channel, grant, window } satisfies ChannelParams);
  }

  /** Whether the frame was a channel's. */
  take(frame: string): boolean {
    const [opening, id] = CHANNEL_FRAME.exec(frame) ?? [];
    if (opening) this.#open.get(Number(id))?.stream.send(FRAME, frame.slice(opening.length, -1));
    return !!opening;
  }

  setCongested(congested: boolean): void {
    for (const { stream } of this.#open.values()) stream.send(CONGESTED, congested ? 'yes' : '');
  }

  drained(): Promise<unknown> | undefined {
    const waits = [...this.#open.values()].flatMap(({ stream }) => stream.drained() ?? []);
    return waits.length ? Promise.all(waits) : undefined;
  }

  endAll(cause: string): void {
    for (const { stream } of this.#open.values()) stream.end(cause);
    this.#open.clear();
  }

  #closeAtTab(channel: number, reason: string): void {
    this.#open.delete(channel);
    this.peer.notify('hosted/close', { channel, reason } satisfies ChannelCloseParams);
  }
}
