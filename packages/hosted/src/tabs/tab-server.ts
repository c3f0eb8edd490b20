import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { GATEWAY_CLOSING, messageOf } from '@tesseron/core/internal';
import {
  AppSocket,
  appWebSocket,
  frameTooLarge,
  type Logger,
  originAdvice,
  Problem,
  refuseUpgrade,
} from '@tesseron/mcp/internal';
import { type WebSocket, WebSocketServer } from 'ws';
import { clientAddress } from '../limits/client-address.js';
import { admitsOrigin } from '../limits/origins.js';
import { sparing } from '../monitoring/sparing-log.js';
import { Tab, type TabParts } from './tab.js';

/** Under the 60 s after which proxies close a silent socket. A hidden tab's own timers are too slow. */
const PING_MS = 25_000;
/** Room for a channel's number around a frame of the largest size. */
const ENVELOPE_BYTES = 16;
const SERVICE_RESTART = 1012;
/** Tabs are sent away in batches, so that the other nodes do not get them all at once. */
const CLOSE_BATCH = 200;
const CLOSE_BATCH_MS = 10;

/** `/apps`: admits tabs' WebSockets, and notices those that have died. */
export class TabServer {
  readonly #tabs = new Map<WebSocket, Tab>();
  readonly #unanswered = new Set<WebSocket>();
  readonly #webSockets: WebSocketServer;
  readonly #pinger = setInterval(() => this.#pingAll(), PING_MS).unref();
  readonly #warn: (message: string) => void;
  #isClosing = false;

  constructor(
    private readonly parts: TabParts,
    private readonly log: Logger,
  ) {
    this.#warn = sparing(log).warn;
    this.#webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: parts.settings.maxFrameBytes + ENVELOPE_BYTES,
      autoPong: false,
      WebSocket: appWebSocket(frameTooLarge(parts.settings).message),
    });
  }

  get size(): number {
    return this.#tabs.size;
  }

  upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const { settings, limits } = this.parts;
    const { origin } = request.headers;
    const address = clientAddress(request, settings);
    socket.on('error', () => socket.destroy());
    try {
      limits.spend('maxAddressRequests', address);
      this.#check(request);
      socket.once('close', limits.hold('maxAddressSockets', address));
      socket.once('close', limits.hold('maxTabs'));
    } catch (error) {
      refuseUpgrade(socket, error instanceof Problem ? error.status : 500, messageOf(error));
      return;
    }
    this.#webSockets.handleUpgrade(request, socket, head, (ws) => {
      const appSocket = new AppSocket(ws, socket, origin, settings, this.log.debug);
      const tab = new Tab(appSocket, address, this.parts);
      this.#tabs.set(ws, tab);
      // Before `ws` hears of them, so that a limit stops a frame and not the one after it.
      socket.prependListener('data', ({ length }) => tab.countBytes(length, ws.bufferedAmount));
      ws.on('pong', () => this.#unanswered.delete(ws));
      ws.on('close', () => {
        this.#tabs.delete(ws);
        this.#unanswered.delete(ws);
      });
    });
  }

  /** Tabs that an agent is using go first, and find the other nodes still quiet. */
  async close(): Promise<void> {
    this.#isClosing = true;
    clearInterval(this.#pinger);
    const inUse = ({ channels }: Tab): number => Number(channels.isInUse);
    const tabs = [...this.#tabs.values()].sort((one, other) => inUse(other) - inUse(one));
    while (tabs.length) {
      for (const tab of tabs.splice(0, CLOSE_BATCH)) tab.close(GATEWAY_CLOSING, SERVICE_RESTART);
      await sleep(CLOSE_BATCH_MS);
    }
  }

  #check({ url = '', headers: { origin } }: IncomingMessage): void {
    if (!/^\/apps\/?(\?|$)/.test(url)) throw new Problem(404, 'Apps connect at /apps.');
    if (!admitsOrigin(origin, this.parts.settings)) {
      this.#warn(`Refused a page from ${origin}. ${originAdvice(`${origin}`)}`);
      throw new Problem(403, 'This origin is not allowed. See --allow-origin.');
    }
    if (this.#isClosing || !this.parts.cluster.membership.id) {
      throw new Problem(503, 'This node is not serving. Try again in a moment.');
    }
  }

  #pingAll(): void {
    for (const ws of this.#tabs.keys()) {
      if (this.#unanswered.has(ws)) ws.terminate();
      else ws.ping();
      this.#unanswered.add(ws);
    }
  }
}
