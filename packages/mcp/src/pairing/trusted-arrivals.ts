import type { ResumeRequest, SocketId, TrustedArrival } from '../protocol/app-sockets.js';
import { answersPing, NO_SUCH_PAIRING } from '../protocol/resume.js';
import type { AppMemory } from './app-memory.js';
import type { Pairing } from './pairing.js';
import type { Pairings } from './pairings.js';

/**
 * The pairing that a tab goes on with. A tab keeps its name through reloads, and a new one never
 * takes the name of one of several, which may only be reloading.
 */
function pairingFor(
  sameApp: Pairing[],
  { trustId, instance }: TrustedArrival,
  hasOwnName: boolean,
): Pairing | undefined {
  const sameTrust = sameApp.filter(({ trust }) => trust?.trustId === trustId);
  const isFree = ({ connection }: Pairing): boolean => !connection;
  const own = sameTrust.find((pairing) => isFree(pairing) && pairing.trust?.instance === instance);
  if (own || hasOwnName) return own;
  return (
    // Listed from the store, and not yet any tab's.
    sameApp.find(({ trust }) => trust && trust.instance === undefined) ??
    (sameTrust.length === 1 ? sameTrust.find(isFree) : undefined)
  );
}

/** Pairs a socket that has proved a trust. */
export async function admitTrusted(
  socketId: SocketId,
  request: ResumeRequest & { trust: TrustedArrival },
  pairings: Pairings,
  memory: AppMemory,
): Promise<void> {
  const { sockets } = pairings;
  const { app, trust } = request;
  const sameApp = (): Pairing[] =>
    pairings
      .all()
      .filter((pairing) => pairing.app.id === app.id && pairing.app.origin === app.origin);
  // A duplicated tab has its original's id, and so has a reloaded one whose old socket lingers.
  const twins = sameApp().filter((pairing) => pairing.trust?.instance === trust.instance);
  await Promise.all(
    twins.map(async ({ connection }) => {
      if (!connection || (await answersPing(connection.peer))) return;
      pairings.dropped(connection.id, '');
      connection.close();
    }),
  );
  if (!sockets || sockets !== pairings.sockets) return;
  const claimedBy = memory.claimantOf(trust.trustId);
  if (!claimedBy) return sockets.answerResume(socketId, NO_SUCH_PAIRING);

  const { handle = '' } = trust;
  const hasOwnName =
    handle.replace(/_\d{1,4}$/, '_') === `${app.id}_` && !pairings.handles.get(handle);
  const pairing =
    pairingFor(sameApp(), trust, hasOwnName) ??
    pairings.addAbsent(request, claimedBy, trust, hasOwnName ? handle : undefined);
  Object.assign(pairing, { app, trust, claimedBy });
  pairings.resume(pairing, socketId, request);
  memory.changed(pairing);
}
