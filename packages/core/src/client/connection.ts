import * as Code from '../protocol/codes.js';
import {
  FIRST_RETRY_MS,
  FLAPS_BEFORE_WAITING,
  LONGEST_RETRY_MS,
  STEADY_AFTER_MS,
} from '../protocol/constants.js';
import { type TesseronError, TransportClosedError } from '../protocol/errors.js';
import type { AppMetadata } from '../protocol/wire.js';
import type { Transport } from '../rpc/transport.js';
import { guarded } from './emitter.js';
import type { Registry } from './registry.js';
import type { ResumeStore } from './resume-store.js';
import { type CloseSession, openSession } from './session.js';
import type { ConnectionState, ConnectionStatus } from './state.js';

export interface ConnectionPlan {
  app: AppMetadata;
  /** What was dialled, to recognise a second call for the same gateway. */
  target: unknown;
  open: () => Transport;
  reconnect: boolean | undefined;
  store: ResumeStore | undefined;
}

export interface Connection {
  readonly plan: ConnectionPlan;
  endedBy?: Error;
  /** Does nothing while a session is open. */
  dialNow(): void;
  /** Closes the transport, and leaves the pairing to be resumed. */
  end(error: Error, status: ConnectionStatus): void;
  /** Closes the transport and ends the pairing. */
  leave(): Promise<unknown>;
}

/** One call of `connect()`: a session, and if the plan says so, another whenever that one is lost. */
export function keepConnected(
  plan: ConnectionPlan,
  registry: Registry,
  setState: (state: ConnectionState) => void,
): Connection {
  let closeSession: CloseSession | undefined;
  let retryTimer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;
  let flaps = 0;

  const stop = (error: Error, state: ConnectionState, goodbye?: boolean): void => {
    connection.endedBy = error;
    clearTimeout(retryTimer);
    closeSession?.(error, goodbye);
    setState(state);
  };

  const lost = (error: Error, openedAt?: number): void => {
    closeSession = undefined;
    if (connection.endedBy) return;
    const { code } = error as TesseronError;
    // Another attempt would meet these two refusals again.
    if (!plan.reconnect || code === Code.ProtocolMismatch || code === Code.InvalidParams) {
      stop(error, { status: openedAt ? 'closed' : 'error', error });
      return;
    }
    if (openedAt) {
      flaps = Date.now() - openedAt < STEADY_AFTER_MS ? flaps + 1 : 0;
      failures = flaps > FLAPS_BEFORE_WAITING ? 1 : 0;
    } else {
      failures++;
    }
    const ceiling = Math.min((FIRST_RETRY_MS / 2) * 2 ** failures, LONGEST_RETRY_MS);
    const wait = failures && Math.round((ceiling * (1 + Math.random())) / 2);
    retryTimer = setTimeout(connection.dialNow, wait);
    setState({ status: 'reconnecting', error, reconnectsAt: Date.now() + wait });
  };

  const connection: Connection = {
    plan,
    dialNow() {
      if (closeSession || connection.endedBy) return;
      clearTimeout(retryTimer);
      try {
        closeSession = openSession(plan, registry, setState, lost);
        if (!retryTimer) setState({ status: 'connecting' });
      } catch (error) {
        lost(error as Error);
      }
    },
    end(error, status) {
      if (!connection.endedBy) stop(error, { status });
    },
    leave() {
      const cleared = guarded(() => plan.store?.clear());
      stop(new TransportClosedError(), { status: 'closed' }, true);
      return cleared;
    },
  };
  return connection;
}
