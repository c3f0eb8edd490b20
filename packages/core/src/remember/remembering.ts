import { type Connection, keepConnected } from '../connection/connection.js';
import type { ConnectionPlan } from '../connection/plan.js';
import type { ConnectionState } from '../connection/state.js';
import { endStored, tellForgotten } from '../connection/stored-pairing.js';
import { type Trust, type TrustList, without } from '../connection/trust-list.js';
import { guarded } from '../helpers/emitter.js';
import type { CallableApp } from '../invocation/invocation.js';
import { messageOf, TransportClosedError } from '../protocol/errors.js';
import {
  type AgentPresence,
  type AgentWindow,
  MAX_TRUSTS,
  type RememberResult,
} from '../protocol/trust.js';
import { AgentLinks, isPaired, type Link } from './agent-links.js';
import { CarriedCalls } from './carried-calls.js';
import { combinedState } from './combined-state.js';
import { watchFor } from './watch.js';

/**
 * One call of `connect()` that may remember. With no trust it is one ordinary connection. With any,
 * it is a socket that watches for agents, and a link to each.
 */
export function keepRemembered(
  plan: ConnectionPlan,
  trusts: TrustList,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
): Connection {
  const { user } = plan;
  const carried = new CarriedCalls();
  let byCode: Link | undefined;
  let watch: (Link & { trustIds: string }) | undefined;
  let windows: AgentWindow[] = [];
  let userWait: 'waiting' | 'over' | undefined;
  let shown: ConnectionState | undefined;
  let isSuspended = false;
  let changes = 0;

  const link = (planChanges: Partial<ConnectionPlan>): Link => {
    const carrier = carried.carrierFor(() => made.window);
    const made: Link = {
      state: { status: 'connecting' },
      connection: keepConnected({ ...plan, carrier, ...planChanges }, registry, (state) => {
        const hasOpened = state.status === 'open' && made.state.status !== 'open';
        made.state = state;
        made.onChange?.();
        if (hasOpened && (made === byCode || made === watch)) tellForgotten(connection);
        if (made === watch && state.status !== 'open') windows = [];
        settle();
      }),
    };
    return made;
  };
  const links = new AgentLinks(plan, link);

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
    const usable = stored.filter((trust) => trust.user === undefined || trust.user === user.id);
    if (usable.length < stored.length && !userWait) {
      userWait = 'waiting';
      void user.known().then(() => {
        userWait = 'over';
        settle();
      });
    }
    if (stored.length) retireByCode();
    if (stored.length && (userWait !== 'waiting' || user.id !== undefined)) watchOver(usable);
    else stopWatching();
    links.arrange(windows, usable);
    if (!stored.length && !byCode && !links.all.size) {
      byCode = link({ reconnect: connection.reconnect });
      byCode.connection.dialNow();
    }
    const wanted = connection.remembers ? [byCode, ...links.all] : [...links.all];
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
    links.all.add(retired);
    void guarded(() => plan.store?.clear());
  };

  const stopWatching = (): void => {
    const stopped = watch;
    watch = undefined;
    stopped?.connection.end(new TransportClosedError());
  };

  const watchOver = (usable: Trust[]): void => {
    const trustIds = usable.map(({ id }) => id);
    if (watch?.trustIds === `${trustIds}`) return;
    stopWatching();
    const openSession = watchFor({ trustIds, heard, admit: (window) => links.admit(window) });
    const changed = { openSession, reconnect: connection.reconnect ?? true, expectsAgent: true };
    watch = Object.assign(link(changed), { trustIds: `${trustIds}` });
    watch.connection.dialNow();
  };

  const heard = (presence: AgentPresence): void => {
    const { forgotten } = presence;
    windows = [...presence.windows];
    const isOver = ({ id, forgetToken }: Trust): boolean =>
      forgotten.some((each) => each.id === id && each.forgetToken === forgetToken);
    // It loads in any case, since another process may have changed the store.
    void trusts.forget(isOver).then(() => forgotten.length && tellForgotten(connection));
  };

  const remember = async (paired: Link): Promise<void> => {
    const tie = user.id !== undefined && { user: user.id };
    paired.askedFor = paired.state.welcome?.sessionId;
    if (!globalThis.crypto?.subtle) throw new Error('It takes a secure page: https, or localhost.');
    // First, so that the gateway keeps no trust which the app cannot.
    await trusts.update((record) => record);
    const result = await paired.connection
      .peer()
      ?.request<RememberResult | null>('tesseron/remember', plan.place?.());
    if (!result) return;
    const { window, ...trust } = result;
    await trusts.update((record) => {
      Object.assign(paired, { window, trustId: trust.id });
      const oldest = record.trusts.at(-MAX_TRUSTS);
      const kept = without(record, (each) => each === oldest);
      return { ...kept, trusts: [...kept.trusts, { ...trust, ...tie }] };
    });
  };

  const show = (): void => {
    if (connection.endedBy || isSuspended) return;
    const main = byCode ?? (links.all.size ? undefined : watch);
    connection.endedBy = main?.connection.endedBy;
    if (connection.endedBy) unsubscribe?.();
    const state =
      byCode?.state ?? combinedState([...links.all], watch, trusts.record?.trusts ?? []);
    const isSame = byCode ? state === shown : JSON.stringify(state) === JSON.stringify(shown);
    shown = state;
    if (!isSame) setState(state);
  };

  const endAll = (error: Error): void => {
    const all = [byCode, watch, ...links.all];
    byCode = watch = shown = undefined;
    links.all.clear();
    windows = [];
    carried.abortAll(error);
    for (const each of all) each?.connection.end(error);
  };

  const connection: Connection = {
    ...plan,
    trusts,
    dialNow() {
      if (connection.endedBy) return;
      isSuspended = false;
      if (byCode) byCode.connection.reconnect = connection.reconnect;
      const waiting = byCode ?? watch;
      void trusts.refresh(user.id);
      waiting?.connection.dialNow();
      show();
    },
    hasPairing: () => !!trusts.record?.trusts.length || !!byCode?.connection.hasPairing(),
    peer: () => byCode?.connection.peer(),
    async remember() {
      const paired = [byCode, ...links.all].filter(
        (each) => each && isPaired(each) && !each.trustId,
      );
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
      carried.abortAll(error);
      const goodbyes = [...links.all].map((each) => each.connection.endPairing(error));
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
