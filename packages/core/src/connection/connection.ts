import { guarded } from '../helpers/emitter.js';
import type { CallableApp } from '../invocation/invocation.js';
import {
  FAILURES_FOR_A_FLAP,
  FIRST_RETRY_MS,
  FLAPS_BEFORE_WAITING,
  LONGEST_RETRY_MS,
  STEADY_AFTER_MS,
} from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { type TesseronError, TransportClosedError } from '../protocol/errors.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { ConnectionPlan, Session } from './plan.js';
import { PortWatch } from './port-watch.js';
import { openSession } from './session.js';
import type { ConnectionState, Invitation } from './state.js';
import { endStored } from './stored-pairing.js';

/** The person's steps on a hosted gateway. */
export interface Approvals {
  invite(signal: AbortSignal | undefined): Promise<Invitation>;
  answer(allow: boolean): void;
  revoke(id: string): Promise<void>;
}

export interface Connection extends ConnectionPlan {
  endedBy?: Error | undefined;
  /** Only while a hosted gateway is connected. */
  approvals?(): Approvals | undefined;
  peer(): JsonRpcDispatcher | undefined;
  /** Remembers the agents that are paired now. Absent if there is nowhere to keep them. */
  remember?(): Promise<void>;
  /** Does nothing while a session is open. */
  dialNow(): void;
  /** Whether a session has resumed or been given a pairing, or is about to hear that it has. */
  hasPairing(): boolean;
  /** Closes the transport, and dials no more until `dialNow()`. The pairing can be resumed. */
  suspend(): void;
  /** Ends the pairing. Unless this connection has ended too, `reconnect` then gets a new code. */
  endPairing(error: Error): Promise<unknown>;
  /** Closes the transport for good. The pairing can be resumed. */
  end(error: Error): void;
}

/** One call of `connect()`: a session, and if the plan says so, another whenever that one is lost. */
export function keepConnected(
  plan: ConnectionPlan,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
): Connection {
  let session: Session | undefined;
  let retryTimer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;
  let flaps = 0;
  /** The app gave this socket up itself, so it dials again even without `reconnect`. */
  let awaitsSilentGateway = false;
  let isOpen = false;
  let isProbing = false;
  let isSuspended = false;

  const portWatch = new PortWatch(plan, () => {
    const isIdle = !session && !isProbing;
    connection.dialNow();
    return isIdle;
  });

  const lost = (error: Error, openedAt?: number, fellSilent?: boolean): void => {
    if (openedAt) awaitsSilentGateway = !!fellSilent;
    session = undefined;
    isOpen = false;
    if (connection.endedBy || isSuspended) return;
    const { code } = error as TesseronError;
    // Another attempt would meet these two refusals again.
    if (
      !(connection.reconnect || awaitsSilentGateway) ||
      code === TesseronErrorCode.ProtocolMismatch ||
      code === TesseronErrorCode.InvalidParams
    ) {
      connection.endedBy = error;
      portWatch.stop();
      setState({ status: openedAt ? 'closed' : 'error', error });
      return;
    }
    if (openedAt) {
      flaps = Date.now() - openedAt < STEADY_AFTER_MS ? flaps + 1 : 0;
      failures = flaps > FLAPS_BEFORE_WAITING ? FAILURES_FOR_A_FLAP : 0;
    } else {
      failures++;
    }
    const ceiling = Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
    const wait = failures && Math.round((ceiling * (1 + Math.random())) / 2);
    const retry = (): void => (portWatch.shouldSkipAttempt() ? lost(error) : connection.dialNow());
    retryTimer = setTimeout(retry, wait);
    if (!openedAt) portWatch.start();
    setState({ status: 'reconnecting', error, reconnectsAt: Date.now() + wait });
  };

  const show = (state: ConnectionState): void => {
    isOpen = state.status === 'open';
    if (isOpen) portWatch.stop();
    setState(state);
  };

  const dial = (): void => {
    if (connection.endedBy || isSuspended) return;
    try {
      session = (plan.openSession ?? openSession)(plan, registry, show, lost);
      if (!retryTimer) setState({ status: 'connecting' });
      // A listener may have ended it already.
      session?.start();
    } catch (error) {
      lost(error as Error);
    }
  };

  const connection: Connection = {
    ...plan,
    dialNow() {
      isSuspended = false;
      if (session || isProbing || connection.endedBy) return;
      clearTimeout(retryTimer);
      const probing = plan.probe?.();
      if (!probing) return dial();
      isProbing = true;
      probing
        .finally(() => {
          isProbing = false;
        })
        .then(dial, lost);
      if (!retryTimer) setState({ status: 'connecting' });
    },
    peer: () => session?.peer,
    hasPairing: () => isOpen || !!session?.isResuming(),
    suspend() {
      if (connection.endedBy) return;
      isSuspended = true;
      portWatch.stop();
      clearTimeout(retryTimer);
      session?.close(new TransportClosedError('The page was left.'));
      setState({ status: 'connecting' });
    },
    endPairing(error) {
      // Only on an open session is a goodbye sure to reach the pairing.
      const cleared = isOpen ? guarded(() => plan.store?.clear()) : endStored(plan);
      session?.close(error, true);
      return cleared;
    },
    end(error) {
      connection.endedBy ??= error;
      portWatch.stop();
      clearTimeout(retryTimer);
      session?.close(error);
      setState({ status: 'closed' });
    },
  };
  return connection;
}
