import { guarded } from '../helpers/emitter.js';
import { HANDSHAKE_TIMEOUT_MS, PROTOCOL_VERSION } from '../protocol/constants.js';
import type { ResumeCredentials } from '../protocol/wire.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { Transport } from '../rpc/transport.js';
import type { ResumeStore } from './resume-store.js';
import type { TrustList } from './trust-list.js';
import { mayKeep, type UserId } from './user.js';

/** Where a pairing's credentials are kept, and the way to its gateway. */
export interface StoredPairing {
  app: { id: string };
  store: ResumeStore | undefined;
  trusts?: TrustList | undefined;
  /** What was dialled. Only a URL can be dialled again. */
  target: unknown;
  open: () => Transport;
}

/** Tells the gateway on a socket of its own, if it can be reached. It never rejects. */
async function tell(
  { open }: StoredPairing,
  method: string,
  params: object,
  onResult?: () => void,
): Promise<void> {
  try {
    const transport = open();
    const timer = setTimeout(() => transport.close(), HANDSHAKE_TIMEOUT_MS);
    const peer = new JsonRpcDispatcher((message) => transport.send(message));
    transport.onClose(() => clearTimeout(timer));
    await transport.ready?.();
    transport.onMessage((message) => void peer.receive(message));
    peer.send(method, params, (failed) => {
      peer.notify('tesseron/goodbye');
      transport.close();
      if (!failed) onResult?.();
    });
  } catch {
    // Nobody has the credentials any more, so the gateway's side only waits to expire.
  }
}

function sayGoodbye(pairing: StoredPairing, { sessionId, resumeToken }: ResumeCredentials): void {
  const { app } = pairing;
  // A gateway that does not know `ending` resumes the pairing, and ends it at the goodbye.
  const params = { protocolVersion: PROTOCOL_VERSION, app, sessionId, resumeToken, ending: true };
  void tell(pairing, 'tesseron/resume', params);
}

export function tellForgotten(pairing: StoredPairing): void {
  const { trusts } = pairing;
  const forgotten = trusts?.record?.forgotten;
  if (!forgotten?.length) return;
  void tell(pairing, 'tesseron/forget', { forgotten }, () => trusts?.markTold(forgotten));
}

/** Ends a pairing that has no socket. The stores are cleared at once, and the gateway told later. */
export async function endStored(pairing: StoredPairing): Promise<void> {
  const { store, trusts, target } = pairing;
  const [credentials] = await Promise.all([
    typeof target === 'string' && guarded(() => store?.load()),
    guarded(() => store?.clear()),
    trusts?.forget(() => true),
  ]);
  if (credentials) sayGoodbye(pairing, credentials);
  tellForgotten(pairing);
}

/** Ties a stored pairing to the user, or ends it if it is another's. */
export async function tieStored(pairing: StoredPairing, user: UserId): Promise<void> {
  void pairing.trusts?.refresh(user).then(() => tellForgotten(pairing));
  const credentials = await guarded(() => pairing.store?.load());
  if (!credentials || credentials.user === user) return;
  if (mayKeep(credentials.user, user)) {
    await guarded(() => pairing.store?.save({ ...credentials, user }));
  } else {
    await endStored({ ...pairing, trusts: undefined });
  }
}
