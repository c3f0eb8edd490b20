import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { limitError } from '../helpers/limit-error.js';
import { withoutRepeats } from '../helpers/without-repeats.js';
import { frameTooLarge } from '../protocol/frames.js';
import { AppSocket } from './app-socket.js';
import { appWebSocket } from './app-web-socket.js';
import { Reception } from './handshake.js';
import { hostLink } from './link/host.js';
import { isLinkRequest } from './link/proof.js';
import { refuseUpgrade } from './refuse-upgrade.js';
import type { Exchange } from './socket-router.js';

const GOING_AWAY = 1001;
/** Connections beyond the unclaimed apps, so that paired apps can always resume. */
const SPARE_ROOM = 1000;

/** Sorts connections to the port into apps, other gateways and strangers. */
export class FrontDoor {
  readonly #exchange: Exchange;
  readonly #http: Server;
  readonly #webSockets: WebSocketServer;
  readonly #apps = new Set<AppSocket>();
  readonly #links = new Set<Socket>();
  /** Connections that are not yet an app or a proven link, oldest first, with their deadlines. */
  readonly #strangers = new Map<Socket, NodeJS.Timeout>();
  readonly #room: number;
  readonly #warn: (message: string) => void;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#room = exchange.settings.maxUnclaimed + SPARE_ROOM;
    this.#warn = withoutRepeats(exchange.log.warn);
    this.#webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: exchange.settings.maxFrameBytes,
      autoPong: false,
      WebSocket: appWebSocket(frameTooLarge(exchange.settings).message),
    });
    this.#http = createServer((_request, response) => {
      response.writeHead(426, { 'content-type': 'text/plain', connection: 'close' });
      response.end('This is a Tesseron gateway. Apps connect here with a WebSocket.\n');
    });
    this.#http.on('upgrade', (request, socket, head) => {
      this.#upgrade(request, socket as Socket, head);
    });
  }

  open(socket: Socket): void {
    if (socket.destroyed) return;
    // A deadline and not an idle timeout, which a trickle of bytes would put off.
    const deadline = setTimeout(() => socket.destroy(), this.#exchange.settings.handshakeMs);
    this.#strangers.set(socket, deadline);
    socket.on('close', () => {
      this.#endDeadline(socket);
      this.#links.delete(socket);
    });
    if (this.#strangers.size > this.#room) {
      const [oldest = socket] = this.#strangers.keys();
      this.#endDeadline(oldest.destroy());
    }
    this.#http.emit('connection', socket);
    socket.resume();
  }

  close(): void {
    // Links first. Their agents must see a failover, not apps that were closed for a cause.
    for (const socket of [...this.#links, ...this.#strangers.keys()]) socket.destroy();
    for (const app of this.#apps) app.close('The gateway is closing.', GOING_AWAY);
  }

  #endDeadline(socket: Socket): void {
    clearTimeout(this.#strangers.get(socket));
    this.#strangers.delete(socket);
  }

  #upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const exchange = this.#exchange;
    if (isLinkRequest(request)) {
      hostLink(request, socket, head, exchange, {
        warn: this.#warn,
        onProved: () => {
          this.#endDeadline(socket);
          this.#links.add(socket);
        },
      });
    } else if (!exchange.admitsOrigin(request.headers.origin)) {
      refuseUpgrade(socket, 403, 'This origin is not allowed. See --allow-origin.');
    } else if (this.#isCrowded()) {
      const { message } = limitError('Too many unclaimed apps', 'maxUnclaimed', exchange.settings);
      refuseUpgrade(socket, 503, message);
    } else {
      this.#admitApp(request, socket, head);
    }
  }

  #admitApp(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const exchange = this.#exchange;
    const { settings } = exchange;
    const { origin } = request.headers;
    this.#webSockets.handleUpgrade(request, socket, head, (ws) => {
      const app = new AppSocket(ws, socket, origin, settings, (cause) => {
        this.#warn(`Closed an app's socket: ${cause}`);
      });
      this.#endDeadline(socket);
      this.#apps.add(app);
      ws.on('close', () => this.#apps.delete(app));
      exchange.receive(app);
    });
  }

  /** Sockets that never say hello are bounded too. */
  #isCrowded(): boolean {
    if (this.#apps.size < this.#room) return false;
    return [...this.#apps].filter(({ owner }) => owner instanceof Reception).length >= this.#room;
  }
}
