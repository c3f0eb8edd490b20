import type { Task } from '../helpers/task.js';
import type { CallableApp, Invocation } from '../invocation/invocation.js';
import type { AppMetadata } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { UserTokenSource } from './connect-options.js';
import type { ConnectionState } from './state.js';
import type { StoredPairing } from './stored-pairing.js';
import type { SignedInUser } from './user.js';

/** What a browser or Node adds to a connection. */
export interface Platform {
  /** Runs before each attempt, which a rejection fails. It returns nothing if it need not run. */
  probe?: () => Promise<unknown> | undefined;
  /** Says about once a second whether anything listens. Returns what stops it. */
  watchPort?: (
    report: (isOpen: boolean) => void,
    expectsAgent: boolean,
  ) => (() => void) | undefined;
  /** Which tab or process this is, and the address at which to open it. */
  place?: () => { instance: string; address?: string | undefined };
}

/** Hands running calls from a socket that has lost its gateway to the next one. */
export interface CallCarrier {
  /** Takes the calls that are to go on out of `running`. */
  keep(running: Set<Task>): void;
  take(invocationId: string): Invocation | undefined;
}

/** What one call of `connect()` asked for. */
export interface ConnectionPlan extends StoredPairing, Platform {
  app: AppMetadata;
  reconnect: boolean | undefined;
  user: SignedInUser;
  /** Each claim is to be remembered. */
  remembers?: boolean;
  userToken?: UserTokenSource | undefined;
  expectsAgent?: boolean;
  /** Runs before each hello, and adds to it. A rejection ends the session. */
  prove?: (peer: JsonRpcDispatcher) => Promise<object>;
  carrier?: CallCarrier;
  /** In place of the ordinary session. */
  openSession?: OpenSession;
}

export interface Session {
  readonly peer: JsonRpcDispatcher;
  /** Listens and says hello. The transport may close the session before this returns. */
  start(): void;
  /** Whether its last greeting presented stored credentials. */
  isResuming(): boolean;
  /** With `goodbye`, the pairing ends too. */
  close(error?: Error, goodbye?: boolean): void;
}

export type OpenSession = (
  plan: ConnectionPlan,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
  onClosed: (error: Error, openedAt: number, fellSilent: boolean) => void,
) => Session;
