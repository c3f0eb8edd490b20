import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { messageOf } from '@tesseron/core/internal';
import { randomId, sameSecret } from '../../helpers/secrets.js';
import type { AgentRegistration, SocketId } from '../../protocol/app-sockets.js';
import { refuseUpgrade } from '../refuse-upgrade.js';
import type { SocketRouter } from '../socket-router.js';
import { LinkChannel } from './channel.js';
import { LINK_UPGRADE, NONCE_HEADER, PROOF_HEADER, proofsFor } from './proof.js';

interface LinkEvents {
  onProved(): void;
  warn(message: string): void;
}

/** Answers another gateway, or `doctor`, that has found the port taken. */
export function hostLink(
  { headers }: IncomingMessage,
  socket: Socket,
  head: Buffer,
  router: SocketRouter,
  { onProved, warn }: LinkEvents,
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
    proofs = proofsFor('host', socket, nonces, router.settings.stateDir);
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
    control.on('report', () => router.report());
    control.on('join', (registration: AgentRegistration) =>
      addGuest(channel, registration, router),
    );
  });
}

function addGuest(
  channel: LinkChannel,
  registration: AgentRegistration,
  router: SocketRouter,
): void {
  const { control, socket } = channel;
  const { maxBacklogBytes } = router.settings;
  let backedUp = false;
  const agent = router.addAgent(registration, {
    paired: channel.forward('paired'),
    resuming: channel.forward('resuming'),
    congested: channel.forward('congested'),
    dropped: channel.forward('dropped'),
    received: (socketId, frame) => channel.send(socketId, frame),
    caughtUp: () => control.request('catchUp'),
    isBackedUp() {
      backedUp ||= socket.writableNeedDrain && socket.writableLength > maxBacklogBytes;
      return backedUp;
    },
  });
  socket.on('drain', () => {
    if (!backedUp) return;
    backedUp = false;
    router.autoClaimAll();
  });
  channel.onFrame = (socketId, frame) => agent.send(socketId, frame);
  channel.receiveForwarded(agent, [
    'describe',
    'expectTrusts',
    'answerResume',
    'forget',
    'setPaused',
  ]);
  // Version 1 of the link has this name for it.
  control.onNotification('hangUp', ([id, reason]: [SocketId, string]) => agent.close(id, reason));
  control.on('claim', (code: string) => agent.claim(code));
  socket.on('close', () => agent.leave());
  router.log.debug(`Gateway ${registration.pid} joined.`);
}
