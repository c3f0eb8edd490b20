import type { AgentRequest, ApprovedAgent } from '../protocol/hosted.js';
import type { AgentIdentity, WelcomeResult } from '../protocol/wire.js';

export type ConnectionStatus = 'idle' | 'connecting' | 'open' | 'reconnecting' | 'closed' | 'error';

/** What the person needs to connect an agent to a hosted gateway. */
export interface Invitation {
  /** The URL to add to the agent. */
  readonly connectorUrl: string;
  /** For the consent page. Absent if the person signs in there instead. */
  readonly code?: string | undefined;
  readonly expiresAt: number;
}

export interface HostedState {
  readonly connectorUrl: string;
  readonly agents: readonly ApprovedAgent[];
  /** From `inviteAgent()`, until it is used, withdrawn or expired. */
  readonly invitation?: Invitation | undefined;
  /** The agent that `answerAgent()` would answer. */
  readonly request?: AgentRequest | undefined;
}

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
  /** Once a hosted gateway has answered. */
  readonly hosted?: HostedState | undefined;
  readonly error?: Error;
  /** When the next attempt starts, in the milliseconds of `Date.now()`. */
  readonly reconnectsAt?: number;
}
