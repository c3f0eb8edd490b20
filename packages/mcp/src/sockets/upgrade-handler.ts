import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { GATEWAY_CLOSING } from '@tesseron/core/internal';
import { WebSocketServer } from 'ws';
import { limitError } from '../helpers/limit-error.js';
import { withoutRepeats } from '../helpers/without-repeats.js';
import { frameTooLarge } from '../protocol/frames.js';
import { AppSocket } from './app-socket.js';
import { appWebSocket } from './app-web-socket.js';
import { Handshake } from './handshake.js';
import { hostLink } from './link/host.js';
import { isLinkRequest } from './link/proof.js';
import { refuseUpgrade } from './refuse-upgrade.js';
import type { SocketRouter } from './socket-router.js';

const GOING_AWAY = 1001;
/** Connections beyond the unclaimed apps, so that paired apps can always resume. */
const SPARE_ROOM = 1000;

/** Sorts connections to the port into apps, other gateways and other programs. */
export class UpgradeHandler {
  readonly #router: SocketRouter;
  readonly #http: Server;
  readonly #webSockets: WebSocketServer;
  readonly #apps = new Set<AppSocket>();
  readonly #links = new Set<Socket>();
  /** Connections that are not yet an app or a proven link, oldest first, with their deadlines. */
  readonly #unidentified = new Map<Socket, NodeJS.Timeout>();
  readonly #room: number;
  readonly #warn: (message: string) => void;

  constructor(router: SocketRouter) {
    this.#router = router;
    this.#room = router.settings.maxUnclaimed + SPARE_ROOM;
    this.#warn = withoutRepeats(router.log.warn);
    this.#webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: router.settings.maxFrameBytes,
      autoPong: false,
      WebSocket: appWebSocket(frameTooLarge(router.settings).message),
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
    const deadline = setTimeout(() => socket.destroy(), this.#router.settings.handshakeMs);
    this.#unidentified.set(socket, deadline);
    socket.on('close', () => {
      this.#endDeadline(socket);
      this.#links.delete(socket);
    });
    if (this.#unidentified.size > this.#room) {
      const [oldest = socket] = this.#unidentified.keys();
      this.#endDeadline(oldest.destroy());
    }
    this.#http.emit('connection', socket);
    socket.resume();
  }

  close(): void {
    // Links first. Their agents must see a failover, not apps that were closed for a cause.
    for (const socket of [...this.#links, ...this.#unidentified.keys()]) socket.destroy();
    for (const app of this.#apps) app.close(GATEWAY_CLOSING, GOING_AWAY);
  }

  #endDeadline(socket: Socket): void {
    clearTimeout(this.#unidentified.get(socket));
    this.#unidentified.delete(socket);
  }

  #upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const router = this.#router;
    if (isLinkRequest(request)) {
      hostLink(request, socket, head, router, {
        warn: this.#warn,
        onProved: () => {
          this.#endDeadline(socket);
          this.#links.add(socket);
        },
      });
    } else if (!router.admitsOrigin(request.headers.origin)) {
      refuseUpgrade(socket, 403, 'This origin is not allowed. See --allow-origin.');
    } else if (this.#isCrowded()) {
      const { message } = limitError('Too many unclaimed apps', 'maxUnclaimed', router.settings);
      refuseUpgrade(socket, 503, message);
    } else {
      this.#admitApp(request, socket, head);
    }
  }

  #admitApp(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const router = this.#router;
    const { settings } = router;
    const { origin } = request.headers;
    this.#webSockets.handleUpgrade(request, socket, head, (ws) => {
      const app = new AppSocket(ws, socket, origin, settings, (cause) => {
        this.#warn(`Closed an app's socket: ${cause}`);
      });
      this.#endDeadline(socket);
      this.#apps.add(app);
      ws.on('close', () => this.#apps.delete(app));
      router.receive(app);
    });
  }

  /** Sockets that never say hello are bounded too. */
  #isCrowded(): boolean {
    if (this.#apps.size < this.#room) return false;
    return [...this.#apps].filter(({ owner }) => owner instanceof Handshake).length >= this.#room;
  }
}
