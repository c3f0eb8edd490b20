import type { CallableApp } from '../invocation/invocation.js';
import {
  FAILURES_FOR_A_FLAP,
  FIRST_RETRY_MS,
  FLAPS_BEFORE_WAITING,
  LONGEST_RETRY_MS,
  STEADY_AFTER_MS,
} from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import type { TesseronError } from '../protocol/errors.js';
import type { ConnectionPlan } from './plan.js';
import { openSession, type Session } from './session.js';
import type { ConnectionState } from './state.js';

export interface Connection extends ConnectionPlan {
  endedBy?: Error;
  /** Does nothing while a session is open. */
  dialNow(): void;
  /** Closes the transport. With `goodbye` the pairing ends too; without, it can be resumed. */
  end(error: Error, goodbye?: boolean): void;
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

  const lost = (error: Error, openedAt?: number): void => {
    session = undefined;
    if (connection.endedBy) return;
    const { code } = error as TesseronError;
    // Another attempt would meet these two refusals again.
    if (
      !connection.reconnect ||
      code === TesseronErrorCode.ProtocolMismatch ||
      code === TesseronErrorCode.InvalidParams
    ) {
      connection.endedBy = error;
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
    retryTimer = setTimeout(connection.dialNow, wait);
    setState({ status: 'reconnecting', error, reconnectsAt: Date.now() + wait });
  };

  const connection: Connection = {
    ...plan,
    dialNow() {
      if (session || connection.endedBy) return;
      clearTimeout(retryTimer);
      try {
        session = openSession(plan, registry, setState, lost);
        if (!retryTimer) setState({ status: 'connecting' });
        // A listener may have ended it already.
        session?.start();
      } catch (error) {
        lost(error as Error);
      }
    },
    end(error, goodbye) {
      connection.endedBy ??= error;
      clearTimeout(retryTimer);
      session?.close(error, goodbye);
      setState({ status: 'closed' });
    },
  };
  return connection;
}
