import type { CallableApp } from '../invocation/invocation.js';
import type { Connection } from './connection.js';

/** What the sibling packages reach through `client[REGISTRY]`. */
export interface ClientRegistry extends CallableApp {
  /** What was dialled last, so that the connect control can dial it again after a disconnect. */
  lastPlan?: Connection;
  /** Counts calls of `connect()`, so that an adapter can tell its own from the app's. */
  dials: number;
  /** Whether the default stores have a pairing for a gateway, so that the control dials it. */
  storedPairing(url: string): unknown;
}
