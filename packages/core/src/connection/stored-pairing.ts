import { guarded } from '../helpers/emitter.js';
import { HANDSHAKE_TIMEOUT_MS, PROTOCOL_VERSION } from '../protocol/constants.js';
import type { ResumeCredentials } from '../protocol/wire.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { Transport } from '../rpc/transport.js';
import type { ResumeStore } from './resume-store.js';
import type { UserId } from './user.js';

/** Where a pairing's credentials are kept, and the way to its gateway. */
export interface StoredPairing {
  app: { id: string };
  store: ResumeStore | undefined;
  /** What was dialled. Only a URL can be dialled again. */
  target: unknown;
  open: () => Transport;
}

/** Tells the gateway on a socket of its own, if it can be reached. It never rejects. */
async function sayGoodbye(
  { app, open }: StoredPairing,
  { sessionId, resumeToken }: ResumeCredentials,
): Promise<void> {
  try {
    const transport = open();
    const timer = setTimeout(() => transport.close(), HANDSHAKE_TIMEOUT_MS);
    const peer = new JsonRpcDispatcher((message) => transport.send(message));
    transport.onClose(() => clearTimeout(timer));
    await transport.ready?.();
    transport.onMessage((message) => void peer.receive(message));
    const params = { protocolVersion: PROTOCOL_VERSION, app, sessionId, resumeToken, ending: true };
    // A gateway that does not know `ending` resumes the pairing, and ends it at the goodbye.
    peer.send('tesseron/resume', params, () => {
      peer.notify('tesseron/goodbye');
      transport.close();
    });
  } catch {
    // Nobody has the credentials any more, so the pairing only waits to expire.
  }
}

/** Ends a pairing that has no socket. The store is cleared at once, and the gateway told later. */
export async function endStored(pairing: StoredPairing): Promise<void> {
  const { store, target } = pairing;
  const [credentials] = await Promise.all([
    typeof target === 'string' && guarded(() => store?.load()),
    guarded(() => store?.clear()),
  ]);
  if (credentials) void sayGoodbye(pairing, credentials);
}

/** A pairing that is tied to nobody yet goes to the first user, but not past a sign-out. */
export const mayKeep = (tiedTo: UserId | undefined, user: UserId | undefined): boolean =>
  tiedTo === undefined ? user !== null : tiedTo === user;

/** Ties a stored pairing to the user, or ends it if it is another's. */
export async function tieStored(pairing: StoredPairing, user: UserId): Promise<void> {
  const credentials = await guarded(() => pairing.store?.load());
  if (!credentials || credentials.user === user) return;
  if (mayKeep(credentials.user, user)) {
    await guarded(() => pairing.store?.save({ ...credentials, user }));
  } else {
    await endStored(pairing);
  }
}
