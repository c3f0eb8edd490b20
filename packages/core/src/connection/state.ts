import type { AgentIdentity, WelcomeResult } from '../protocol/wire.js';

export type ConnectionStatus = 'idle' | 'connecting' | 'open' | 'reconnecting' | 'closed' | 'error';

/** An immutable snapshot. Each change makes a new one. */
export interface ConnectionState {
  readonly status: ConnectionStatus;
  readonly welcome?: WelcomeResult;
  /** Set until the app is claimed. */
  readonly claimCode?: string;
  /** Set once the app is claimed. */
  readonly agent?: AgentIdentity;
  /** Once any agent is remembered: one entry for each running agent that is connected. */
  readonly agents?: readonly AgentIdentity[];
  /** The agent programs that need no code. */
  readonly remembered?: readonly AgentIdentity[];
  /** Once any agent is remembered: the code for another. With none connected it is `claimCode` too. */
  readonly spareCode?: string | undefined;
  readonly error?: Error;
  /** When the next attempt starts, in the milliseconds of `Date.now()`. */
  readonly reconnectsAt?: number;
}
