import { request } from 'node:http';
import { messageOf } from '@tesseron/core/internal';
import { randomId, sameSecret } from '../../helpers/secrets.js';
import { addressToDial } from '../../network/listen.js';
import { GRACE_MS } from '../../protocol/app-sockets.js';
import type { Settings } from '../../settings/table.js';
import { LinkChannel } from './channel.js';
import { LINK_UPGRADE, NONCE_HEADER, PROOF_HEADER, proofsFor } from './proof.js';

/** Who holds the port, and why it cannot be joined. */
export class JoinRefused extends Error {}

/**
 * Opens a link to the port's owner, and sends nothing of value until that has proved itself.
 * Rejects with `JoinRefused`, or with the socket's own error if the owner has just gone.
 */
export function dialLink({ host, port, stateDir }: Settings): Promise<LinkChannel> {
  return new Promise((resolve, reject) => {
    const guestNonce = randomId();
    const attempt = request({
      host: addressToDial(host),
      port,
      agent: false,
      headers: { connection: 'Upgrade', upgrade: LINK_UPGRADE, [NONCE_HEADER]: guestNonce },
    });
    const refuse = (owner: string): void => {
      const advice = 'Stop it, or give this gateway and your apps another port with --port.';
      reject(new JoinRefused(`Port ${port} is held by ${owner}. ${advice}`));
      attempt.destroy();
    };
    const timer = setTimeout(refuse, GRACE_MS, 'another program, which does not answer');
    attempt.on('close', () => clearTimeout(timer));
    attempt.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code?.startsWith('HPE_')) refuse('another program');
      else reject(error);
    });
    attempt.on('response', (response) => {
      const owners: Record<number, string> = {
        409: 'a Tesseron gateway with another link version',
        503: 'a Tesseron gateway that cannot read its link secret',
      };
      const isGateway = response.headers.server === 'tesseron';
      refuse((isGateway && owners[response.statusCode ?? 0]) || 'another program');
    });
    attempt.on('upgrade', ({ headers }, socket, head) => {
      clearTimeout(timer);
      if (headers.upgrade !== LINK_UPGRADE) {
        socket.destroy();
        return refuse('another program');
      }
      try {
        const nonces = { host: String(headers[NONCE_HEADER]), guest: guestNonce };
        const proofs = proofsFor('guest', socket, nonces, stateDir);
        if (!sameSecret(String(headers[PROOF_HEADER]), proofs.host)) {
          socket.destroy();
          return refuse("another user's gateway, or one with another --state-dir");
        }
        const channel = new LinkChannel(socket, head);
        channel.allowance = Infinity;
        channel.control.notify('prove', proofs.guest);
        resolve(channel);
      } catch (error) {
        socket.destroy();
        reject(new JoinRefused(`Cannot join the gateway on port ${port}. ${messageOf(error)}`));
      }
    });
    attempt.end();
  });
}
