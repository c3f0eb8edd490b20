import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { messageOf } from '@tesseron/core/internal';
import { randomId, sameSecret } from '../../secrets.js';
import type { Membership, SwitchboardListener } from '../contract.js';
import type { Exchange } from '../exchange.js';
import { refuseUpgrade } from '../refuse-upgrade.js';
import { LinkChannel } from './channel.js';
import { LINK_UPGRADE, NONCE_HEADER, PROOF_HEADER, proofsFor } from './proof.js';

/** Answers another gateway, or `doctor`, that has found the port taken. */
export function hostLink(
  { headers }: IncomingMessage,
  socket: Socket,
  head: Buffer,
  exchange: Exchange,
): void {
  const guestNonce = headers[NONCE_HEADER];
  if (headers.origin !== undefined) {
    refuseUpgrade(socket, 403, 'A page cannot join.');
    return;
  }
  if (headers.upgrade !== LINK_UPGRADE || typeof guestNonce !== 'string') {
    refuseUpgrade(socket, 409, LINK_UPGRADE);
    return;
  }
  const nonces = { host: randomId(), guest: guestNonce };
  let proofs: ReturnType<typeof proofsFor>;
  try {
    proofs = proofsFor('host', socket, nonces, exchange.settings.stateDir);
  } catch (error) {
    exchange.log.warn(`Another gateway cannot join: ${messageOf(error)}`);
    refuseUpgrade(socket, 503, LINK_UPGRADE);
    return;
  }
  socket.write(
    `HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: ${LINK_UPGRADE}\r\n${NONCE_HEADER}: ${nonces.host}\r\n${PROOF_HEADER}: ${proofs.host}\r\n\r\n`,
  );

  const channel = new LinkChannel(socket, head);
  const { control } = channel;
  const proofDeadline = setTimeout(() => socket.destroy(), exchange.settings.handshakeMs).unref();
  socket.on('close', () => clearTimeout(proofDeadline));
  control.onNotification('prove', (proof: unknown) => {
    if (!sameSecret(String(proof), proofs.guest)) return socket.destroy();
    clearTimeout(proofDeadline);
    socket.setTimeout(0);
    channel.maxPacketBytes = Infinity;
    control.on('report', () => exchange.report());
    control.on('join', (membership: Membership) => seatGuest(channel, membership, exchange));
  });
}

function seatGuest(channel: LinkChannel, membership: Membership, exchange: Exchange): void {
  const { control, socket } = channel;
  // Reading stops while the guest asks for that, or is not reading itself.
  let asked = false;
  let backedUp = false;
  const applyPause = (): void => seat.setPaused(asked || backedUp);
  const tell =
    (method: string) =>
    (...args: unknown[]): void =>
      void control.notify(method, args);

  const listener: SwitchboardListener = {
    paired: tell('paired'),
    resuming: tell('resuming'),
    congested: tell('congested'),
    dropped: tell('dropped'),
    received(line, frame) {
      channel.send(line, frame);
      if (backedUp || socket.writableLength <= exchange.settings.maxBacklogBytes) return;
      backedUp = socket.writableNeedDrain;
      applyPause();
    },
  };
  const seat = exchange.seat(membership, listener);

  channel.onFrame = (line, frame) => seat.send(line, frame);
  control.on('claim', (code: string) => seat.claim(code));
  for (const method of ['describe', 'answerResume', 'hangUp', 'forget'] as const) {
    control.onNotification(method, (args: never[]) => Reflect.apply(seat[method], seat, args));
  }
  control.onNotification('setPaused', ([paused]: [boolean]) => {
    asked = paused;
    applyPause();
  });
  socket.on('drain', () => {
    if (!backedUp) return;
    backedUp = false;
    applyPause();
  });
  socket.on('close', () => seat.leave());
  exchange.log.debug(`Gateway ${membership.pid} joined.`);
}
