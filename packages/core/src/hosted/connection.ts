import type { Connection, keepConnected } from '../connection/connection.js';
import type { ConnectionPlan, OpenSession } from '../connection/plan.js';
import type { ConnectionState } from '../connection/state.js';
import { endStored, tellForgotten } from '../connection/stored-pairing.js';
import type { TrustList } from '../connection/trust-list.js';
import type { CallableApp } from '../invocation/invocation.js';
import { PROTOCOL_VERSION } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { type TesseronError, TransportClosedError } from '../protocol/errors.js';
import type { HostedOpenResult } from '../protocol/hosted.js';
import { openSideSession } from '../remember/side-session.js';
import { AgentApprovals } from './approvals.js';
import { Channels } from './channels.js';
import { Identity } from './identity.js';

/** When a node goes, its tabs come back over this long, so that they do not all come at once. */
const SPREAD_MS = 5000;
/** For a tab that an agent is using. */
const SPREAD_IN_USE_MS = 250;

const NO_AGENT = {
  sessionId: '',
  protocolVersion: PROTOCOL_VERSION,
  agent: { id: 'pending', name: 'Awaiting agent' },
  capabilities: { streaming: true, subscriptions: true, sampling: false, elicitation: false },
};

/** Handed in, since an import from here would make a bundler split what a page loads at once. */
interface LoadedAtOnce {
  keepConnected: typeof keepConnected;
  openSession: OpenSession;
}

/** A tab's one socket to a hosted gateway, through its reconnects. */
export function connectToHosted(
  plan: ConnectionPlan,
  trusts: TrustList,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
  onNotHosted: () => void,
  loaded: LoadedAtOnce,
): Connection {
  let socketState: ConnectionState = { status: 'connecting' };
  let closeSocket: ((error: Error) => void) | undefined;
  let spreadMs = 0;
  let hasOpened = false;
  let isHosted = true;

  const show = (): void => {
    if (!isHosted) return;
    const hosted = approvals.state;
    if (socket.endedBy) stopFollowingStore?.();
    if (socket.endedBy || !hosted) {
      setState(socketState);
      return;
    }
    const welcomes = channels.welcomes();
    const [welcome] = welcomes;
    const claimCode = hosted.invitation?.code;
    setState({
      ...socketState,
      ...(welcome && { welcome, agent: welcome.agent }),
      ...(claimCode && { claimCode }),
      agents: welcomes.map(({ agent }) => agent),
      remembered: hosted.agents.map(({ id, name }) => ({ id, name })),
      hosted,
    });
  };

  const identity = new Identity(plan, trusts, () =>
    closeSocket?.(new TransportClosedError('The user changed.')),
  );
  const channels = new Channels(plan, registry, loaded.openSession, show, (grant) =>
    approvals.used(grant),
  );
  const approvals = new AgentApprovals(plan, registry, show);

  const openSession: OpenSession = ({ app, open }, _registry, setSocketState, onClosed) => {
    const session = openSideSession(open, {
      async greet(peer, opened) {
        const params = { protocolVersion: PROTOCOL_VERSION, app, ...(await identity.prove(peer)) };
        const onResult = (result: HostedOpenResult): void => {
          opened();
          hasOpened = true;
          socket.reconnect ??= true;
          channels.attach(session);
          approvals.attach(peer, result);
          tellForgotten(plan);
          setSocketState({ status: 'open', welcome: NO_AGENT });
        };
        await peer.request('hosted/open', params, { onResult });
      },
      takes: (message) => channels.take(message),
      closed(error, openedAt) {
        if (openedAt) spreadMs = channels.welcomes().length ? SPREAD_IN_USE_MS : SPREAD_MS;
        closeSocket = undefined;
        socketState = { status: 'connecting' };
        identity.detach();
        approvals.detach();
        channels.detach(error);
        if ((error as TesseronError).code !== TesseronErrorCode.MethodNotFound) {
          return onClosed(error, openedAt, false);
        }
        isHosted = false;
        stopFollowingStore?.();
        onNotHosted();
      },
    });
    closeSocket = (error) => {
      session.close(error);
      spreadMs = 0;
    };
    return session;
  };

  const probe = (): Promise<unknown> | undefined => {
    const waitMs = Math.random() * spreadMs;
    spreadMs = 0;
    return waitMs ? new Promise((resolve) => setTimeout(resolve, waitMs)) : plan.probe?.();
  };

  // Thousands of tabs must not poll a gateway that is down, so the port is not watched.
  const { watchPort: _unused, ...rest } = plan;
  const socket = loaded.keepConnected({ ...rest, openSession, probe }, registry, (state) => {
    socketState = state;
    show();
  });
  const stopFollowingStore = trusts.store.subscribe?.(() => void trusts.refresh(plan.user.id));
  const { dialNow, suspend, end } = socket;

  return Object.assign(socket, {
    approvals: () => (socketState.status === 'open' ? approvals : undefined),
    hasPairing: () => identity.isKnown,
    dialNow() {
      if (hasOpened) socket.reconnect ??= true;
      void trusts.refresh(plan.user.id);
      dialNow();
    },
    suspend() {
      channels.endAll(new TransportClosedError('The page was left.'));
      suspend();
      spreadMs = 0;
    },
    endPairing(error: Error) {
      channels.endAll(error, true);
      approvals.reset();
      const cleared = endStored(plan);
      closeSocket?.(error);
      return cleared;
    },
    end(error: Error) {
      channels.endAll(error);
      end(error);
    },
  } satisfies Partial<Connection>);
}
