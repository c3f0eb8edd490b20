import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { limitError } from '../limit-error.js';
import { AppSocket } from './app-socket.js';
import type { Exchange } from './exchange.js';
import { hostLink } from './link/host.js';
import { isLinkRequest } from './link/proof.js';
import { Reception } from './reception.js';
import { refuseUpgrade } from './refuse-upgrade.js';

const GOING_AWAY = 1001;

/** Sorts connections to the port into apps, other gateways and strangers. */
export class FrontDoor {
  readonly #exchange: Exchange;
  readonly #http: Server;
  readonly #webSockets: WebSocketServer;
  readonly #apps = new Set<AppSocket>();
  /** Links, and connections that have not said what they are. */
  readonly #others = new Set<Socket>();

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: exchange.settings.maxFrameBytes,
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
    this.#others.add(socket);
    socket.on('close', () => this.#others.delete(socket));
    socket.setTimeout(this.#exchange.settings.handshakeMs, () => socket.destroy());
    this.#http.emit('connection', socket);
    socket.resume();
  }

  close(): void {
    for (const app of this.#apps) app.close('The gateway is closing.', GOING_AWAY);
    for (const socket of this.#others) socket.destroy();
  }

  #upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const exchange = this.#exchange;
    if (isLinkRequest(request)) {
      hostLink(request, socket, head, exchange);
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
    const { settings, log } = exchange;
    const { origin } = request.headers;
    this.#webSockets.handleUpgrade(request, socket, head, (ws) => {
      const app = new AppSocket(ws, socket, origin, settings, (cause) => {
        log.warn(`Closed an app's socket: ${cause}`);
      });
      this.#others.delete(socket);
      this.#apps.add(app);
      ws.on('close', () => this.#apps.delete(app));
      exchange.receive(app);
    });
  }

  /** Sockets that never say hello are bounded too, with room left for paired apps to resume. */
  #isCrowded(): boolean {
    const room = this.#exchange.settings.maxUnclaimed + 1000;
    if (this.#apps.size < room) return false;
    return [...this.#apps].filter(({ owner }) => owner instanceof Reception).length >= room;
  }
}
