import type { Connection } from '../connection/connection.js';
import type { ConnectionPlan } from '../connection/plan.js';
import type { ConnectionState } from '../connection/state.js';

/** One of the app's sockets, through its reconnects. */
export interface Link {
  readonly connection: Connection;
  state: ConnectionState;
  window?: string;
  trustId?: string;
  /** The session for which the gateway was last asked to remember. */
  askedFor?: string | undefined;
  /** Runs when `state` has changed. A link that a spare code has opened has it until its claim. */
  onChange?: (() => void) | undefined;
}

export type MakeLink = (planChanges: Partial<ConnectionPlan>) => Link;

export const isPaired = ({ state }: Link): boolean => !!state.agent && state.agent.id !== 'pending';
