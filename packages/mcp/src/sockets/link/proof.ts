import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { loadSecret } from '../../helpers/secrets.js';

// The link is an HTTP upgrade to a protocol of its own. A page can only ever upgrade to WebSocket.
const PROTOCOL = 'tesseron-link';
const LINK_VERSION = 1;
export const LINK_UPGRADE = `${PROTOCOL}/${LINK_VERSION}`;
export const NONCE_HEADER = 'tesseron-nonce';
export const PROOF_HEADER = 'tesseron-proof';

export function isLinkRequest({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.startsWith(`${PROTOCOL}/`) === true;
}

type Role = 'host' | 'guest';

/**
 * What each side must show: that it can read a file which only this OS user can. Both ends of the
 * TCP connection are part of it, so a proof that someone relays is worth nothing.
 */
export function proofsFor(
  ownRole: Role,
  socket: Socket,
  nonces: Record<Role, string>,
  stateDir: string | undefined,
): Record<Role, string> {
  const secret = loadSecret('link-secret', stateDir);
  const endpoint = (address = '', port = 0): string => `${address.replace(/^::ffff:/, '')} ${port}`;
  const own = endpoint(socket.localAddress, socket.localPort);
  const other = endpoint(socket.remoteAddress, socket.remotePort);
  const ends = ownRole === 'host' ? [own, other] : [other, own];
  const sign = (role: Role): string =>
    createHmac('sha256', secret)
      .update(JSON.stringify([LINK_UPGRADE, role, nonces.host, nonces.guest, ends]))
      .digest('base64url');
  return { host: sign('host'), guest: sign('guest') };
}
