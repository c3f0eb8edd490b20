import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { messageOf } from '@tesseron/core/internal';
import { randomId, sameSecret } from '../../helpers/secrets.js';
import type { Membership } from '../../protocol/app-sockets.js';
import { refuseUpgrade } from '../refuse-upgrade.js';
import type { Exchange } from '../socket-router.js';
import { LinkChannel } from './channel.js';
import { LINK_UPGRADE, NONCE_HEADER, PROOF_HEADER, proofsFor } from './proof.js';

interface Doorkeeper {
  onProved(): void;
  warn(message: string): void;
}

/** Answers another gateway, or `doctor`, that has found the port taken. */
export function hostLink(
  { headers }: IncomingMessage,
  socket: Socket,
  head: Buffer,
  exchange: Exchange,
  { onProved, warn }: Doorkeeper,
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
    warn(`Another gateway cannot join: ${messageOf(error)}`);
    refuseUpgrade(socket, 503, LINK_UPGRADE);
    return;
  }
  socket.write(
    `HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: ${LINK_UPGRADE}\r\n${NONCE_HEADER}: ${nonces.host}\r\n${PROOF_HEADER}: ${proofs.host}\r\n\r\n`,
  );

  const channel = new LinkChannel(socket, head);
  const { control } = channel;
  control.onNotification('prove', (proof: unknown) => {
    if (!sameSecret(String(proof), proofs.guest)) return socket.destroy();
    onProved();
    channel.allowance = Infinity;
    control.on('report', () => exchange.report());
    control.on('join', (membership: Membership) => seatGuest(channel, membership, exchange));
  });
}

function seatGuest(channel: LinkChannel, membership: Membership, exchange: Exchange): void {
  const { control, socket } = channel;
  const { maxBacklogBytes } = exchange.settings;
  let backedUp = false;
  const seat = exchange.seat(membership, {
    paired: channel.teller('paired'),
    resuming: channel.teller('resuming'),
    congested: channel.teller('congested'),
    dropped: channel.teller('dropped'),
    received: (line, frame) => channel.send(line, frame),
    caughtUp: () => control.request('catchUp'),
    isBackedUp() {
      backedUp ||= socket.writableNeedDrain && socket.writableLength > maxBacklogBytes;
      return backedUp;
    },
  });
  socket.on('drain', () => {
    if (!backedUp) return;
    backedUp = false;
    exchange.offerAllForAutoClaim();
  });
  channel.onFrame = (line, frame) => seat.send(line, frame);
  channel.obey(seat, ['describe', 'answerResume', 'hangUp', 'forget', 'setPaused']);
  control.on('claim', (code: string) => seat.claim(code));
  socket.on('close', () => seat.leave());
  exchange.log.debug(`Gateway ${membership.pid} joined.`);
}
