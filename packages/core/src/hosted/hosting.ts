import { type Connection, keepConnected } from '../connection/connection.js';
import type { ConnectionPlan } from '../connection/plan.js';
import { openSession } from '../connection/session.js';
import type { ConnectionState } from '../connection/state.js';
import { endStored } from '../connection/stored-pairing.js';
import type { TrustList } from '../connection/trust-list.js';
import { loadOnDemand } from '../helpers/load-on-demand.js';
import type { CallableApp } from '../invocation/invocation.js';
import { keepRemembered } from '../remember/remembering.js';

/** One call of `connect()` with a hosted gateway's URL. The code for it is loaded on demand. */
export function keepHosted(
  plan: ConnectionPlan,
  trusts: TrustList,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
): Connection {
  let inner: Connection | undefined;
  let hasStarted = false;
  let isSuspended = false;

  const show = (state: ConnectionState): void => {
    connection.endedBy ??= inner?.endedBy;
    setState(state);
  };

  const use = (chosen: Connection): void => {
    inner = chosen;
    if (!isSuspended) connection.dialNow();
  };

  const load = async (): Promise<void> => {
    setState({ status: 'connecting' });
    const { connectToHosted } = await loadOnDemand('hosting', () => import('./connection.js'));
    // A local gateway answers on any path.
    const useLocal = (): void => use(keepRemembered(plan, trusts, registry, show));
    const loaded = { keepConnected, openSession };
    if (connection.endedBy) return;
    use(connectToHosted(connection, trusts, registry, show, useLocal, loaded));
  };

  const connection: Connection = {
    ...plan,
    trusts,
    dialNow() {
      if (connection.endedBy) return;
      isSuspended = false;
      const { reconnect, remembers } = connection;
      if (inner) return Object.assign(inner, { reconnect, remembers }).dialNow();
      if (hasStarted) return;
      hasStarted = true;
      load().catch((error) => {
        connection.endedBy ??= error;
        setState({ status: 'error', error });
      });
    },
    approvals: () => inner?.approvals?.(),
    peer: () => inner?.peer(),
    hasPairing: () => !!inner?.hasPairing(),
    suspend() {
      isSuspended = true;
      inner?.suspend();
    },
    endPairing(error) {
      if (!inner) return endStored(connection);
      inner.endedBy ??= connection.endedBy;
      return inner.endPairing(error);
    },
    end(error) {
      connection.endedBy ??= error;
      if (inner) inner.end(error);
      else setState({ status: 'closed' });
    },
  };
  return connection;
}
