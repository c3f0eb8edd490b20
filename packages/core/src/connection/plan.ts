import type { AppMetadata } from '../protocol/wire.js';
import type { Transport } from '../rpc/transport.js';
import type { ResumeStore } from './resume-store.js';

/** What one call of `connect()` asked for. */
export interface ConnectionPlan {
  app: AppMetadata;
  /** What was dialled, to recognise a second call for the same gateway. */
  target: unknown;
  open: () => Transport;
  reconnect: boolean | undefined;
  store: ResumeStore | undefined;
}
