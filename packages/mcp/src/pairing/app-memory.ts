import type { Manifest } from '@tesseron/core/internal';
import type { AgentProfile } from '../protocol/app-sockets.js';
import type { LastSeen } from '../trust/trust.js';
import type { Memory, Pairing } from './pairing.js';

/** Whoever remembers one agent's apps, and lists them while they are closed. */
export interface AppMemory extends Memory {
  /** @param scope Tells apart clients that give the same name, as a token does. */
  introduce(profile: AgentProfile, scope?: string): void;
  /** The agent in whose name a trust was made, if this one may use it. */
  claimantOf(trustId: string): AgentProfile | undefined;
  /** The app has come or changed. */
  changed(pairing: Pairing): void;
  close(): void;
}

/** A page that is closing withdraws everything first, and that is not worth storing. */
export const isEmpty = (manifest: Manifest): boolean =>
  Object.values(manifest).every((list) => !list.length);

export function lastSeenOf(
  { app, manifest, extensions }: Pairing,
  address: string | undefined,
): LastSeen {
  const usedAt = Date.now();
  return { app, manifest: manifest.registered(), extensions: [...extensions], address, usedAt };
}
