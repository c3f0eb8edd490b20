import type { AppMetadata } from '../protocol/wire.js';
import type { StoredPairing } from './stored-pairing.js';
import type { SignedInUser } from './user.js';

/** What one call of `connect()` asked for. */
export interface ConnectionPlan extends StoredPairing {
  app: AppMetadata;
  reconnect: boolean | undefined;
  user: SignedInUser;
  /** Runs before each attempt, which a rejection fails. It returns nothing if it need not run. */
  probe?: (() => Promise<unknown> | undefined) | undefined;
}
