import { type Connection, keepConnected } from '../connection/connection.js';
import type { CallCarrier, ConnectionPlan } from '../connection/plan.js';
import type { ConnectionState } from '../connection/state.js';
import { endStored, tellForgotten } from '../connection/stored-pairing.js';
import type { TrustList } from '../connection/trust-list.js';
import { guarded } from '../helpers/emitter.js';
import { loadOnDemand } from '../helpers/load-on-demand.js';
import type { CallableApp } from '../invocation/invocation.js';
import { messageOf, TransportClosedError } from '../protocol/errors.js';
import { combinedState } from './combined-state.js';
import { isPaired, type Link, type MakeLink } from './link.js';
import type { RememberedAgents } from './remembered-agents.js';

/**
 * One call of `connect()` that may remember. With no trust it is one ordinary connection. With any,
 * it is a socket that watches for agents, and a link to each. The code for those is loaded on
 * demand. Forgetting is not, since the page may be leaving.
 */
export function keepRemembered(
  plan: ConnectionPlan,
  trusts: TrustList,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
): Connection {
  const { user } = plan;
  let byCode: Link | undefined;
  const links = new Set<Link>();
  let agents: RememberedAgents | undefined;
  let loading: Promise<RememberedAgents> | undefined;
  let loadError: Error | undefined;
  let shown: ConnectionState | undefined;
  let isSuspended = false;
  let changes = 0;

  const link: MakeLink = (planChanges) => {
    const carrier: CallCarrier = {
      keep: (running) => agents?.carried.keep(made.window, running),
      take: (invocationId) => agents?.carried.take(made.window, invocationId),
    };
    const made: Link = {
      state: { status: 'connecting' },
      connection: keepConnected({ ...plan, carrier, ...planChanges }, registry, (state) => {
        const hasOpened = state.status === 'open' && made.state.status !== 'open';
        made.state = state;
        made.onChange?.();
        if (hasOpened && (made === byCode || made === agents?.watch)) tellForgotten(connection);
        settle();
      }),
    };
    return made;
  };

  const loadAgents = async (): Promise<RememberedAgents> => {
    try {
      const loaded = await loadOnDemand('remembering', () => import('./remembered-agents.js'));
      agents = new loaded.RememberedAgents(connection, trusts, links, link, settle);
      return agents;
    } catch (error) {
      loadError = error as Error;
      loading = undefined;
      throw error;
    } finally {
      settle();
    }
  };

  /** Arranging changes states, which calls this again. */
  const settle = (): void => {
    if (changes++) return;
    for (let seen = 0; seen < changes; ) {
      seen = changes;
      void guarded(arrange);
    }
    changes = 0;
    show();
  };

  const arrange = (): void => {
    const stored = trusts.record?.trusts;
    if (!stored || connection.endedBy || isSuspended) return;
    if ((stored.length || connection.remembers) && !loading && !loadError) {
      loading = loadAgents();
      // It is reported where the code is missed.
      loading.catch(() => {});
    }
    if (stored.length) retireByCode();
    if (agents) agents.arrange(stored);
    else endUnpairedLinks();
    if (stored.length && loadError && !agents && !links.size) {
      connection.endedBy = loadError;
      unsubscribe?.();
      setState({ status: 'error', error: loadError });
    }
    if (!stored.length && !byCode && !links.size) {
      byCode = link({ reconnect: connection.reconnect });
      byCode.connection.dialNow();
    }
    const wanted = connection.remembers ? [byCode, ...links] : [...links];
    for (const each of wanted) {
      if (!each || each.trustId || each.askedFor === each.state.welcome?.sessionId) continue;
      if (!isPaired(each)) continue;
      remember(each).catch((error) =>
        console.warn(`[tesseron] Not remembered: ${messageOf(error)}`),
      );
    }
  };

  /** From the first trust on, no socket is served on the gateway's word alone. */
  const retireByCode = (): void => {
    if (!byCode) return;
    const retired = byCode;
    byCode = undefined;
    // Its person has not asked for it to be remembered.
    if (!connection.remembers) retired.askedFor = retired.state.welcome?.sessionId;
    links.add(retired);
    void guarded(() => plan.store?.clear());
  };

  /** A link that a code has paired proves nothing on its next socket, so it gets none. */
  const endUnpairedLinks = (): void => {
    for (const each of links) {
      if (each.state.agent) continue;
      links.delete(each);
      each.connection.end(new TransportClosedError());
    }
  };

  const remember = async (paired: Link): Promise<void> => {
    const sessionId = paired.state.welcome?.sessionId;
    paired.askedFor = sessionId;
    loading ??= loadAgents();
    const loaded = agents ?? (await loading);
    // The pairing may have ended meanwhile.
    if (paired.state.welcome?.sessionId === sessionId) await loaded.remember(paired);
  };

  const show = (): void => {
    if (connection.endedBy || isSuspended) return;
    const watch = agents?.watch;
    const main = byCode ?? (links.size ? undefined : watch);
    connection.endedBy = main?.connection.endedBy;
    if (connection.endedBy) unsubscribe?.();
    const state = byCode?.state ?? combinedState([...links], watch, trusts.record?.trusts ?? []);
    const isSame = byCode ? state === shown : JSON.stringify(state) === JSON.stringify(shown);
    shown = state;
    if (!isSame) setState(state);
  };

  const endAll = (error: Error): void => {
    const all = [byCode, ...links];
    byCode = shown = undefined;
    links.clear();
    agents?.stop(error);
    for (const each of all) each?.connection.end(error);
  };

  const connection: Connection = {
    ...plan,
    trusts,
    dialNow() {
      if (connection.endedBy) return;
      isSuspended = false;
      if (byCode) byCode.connection.reconnect = connection.reconnect;
      const waiting = byCode ?? agents?.watch;
      void trusts.refresh(user.id);
      waiting?.connection.dialNow();
      show();
    },
    // A trust that is tied to the signed-out visitor is not one that a sign-out ends.
    hasPairing: () =>
      !!trusts.record?.trusts.some((trust) => trust.user !== null) ||
      !!byCode?.connection.hasPairing(),
    peer: () => byCode?.connection.peer(),
    async remember() {
      const paired = [byCode, ...links].filter((each) => each && isPaired(each) && !each.trustId);
      await Promise.all((paired as Link[]).map(remember));
    },
    suspend() {
      if (connection.endedBy) return;
      isSuspended = true;
      // An ordinary connection keeps its place, and so its back-off.
      if (byCode) byCode.connection.suspend();
      else endAll(new TransportClosedError('The page was left.'));
      shown = undefined;
      setState({ status: 'connecting' });
    },
    endPairing(error) {
      const ordinary = byCode?.connection;
      if (ordinary) ordinary.endedBy ??= connection.endedBy;
      agents?.carried.abortAll(error);
      const goodbyes = [...links].map((each) => each.connection.endPairing(error));
      return Promise.all([
        ...goodbyes,
        ordinary?.endPairing(error),
        endStored({ ...connection, store: ordinary ? undefined : plan.store }),
      ]);
    },
    end(error) {
      connection.endedBy ??= error;
      unsubscribe?.();
      endAll(error);
      setState({ status: 'closed' });
    },
  };
  trusts.onChange = settle;
  const unsubscribe = trusts.store.subscribe?.(() => void trusts.refresh(user.id));
  return connection;
}
