import { guarded } from '../helpers/emitter.js';
import { host } from '../helpers/host.js';
import type { Task } from '../helpers/task.js';
import type { CallableApp } from '../invocation/invocation.js';
import {
  GATEWAY_CLOSING,
  HANDSHAKE_TIMEOUT_MS,
  PROTOCOL_VERSION,
  SDK_CAPABILITIES,
  SDK_EXTENSIONS,
} from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import {
  messageOf,
  TesseronError,
  TimeoutError,
  TransportClosedError,
} from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type { ClaimedParams, ResumeCredentials, View, WelcomeResult } from '../protocol/wire.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { takesText } from '../rpc/transport.js';
import { type Heartbeat, startHeartbeat } from './heartbeat.js';
import type { ConnectionPlan, Session } from './plan.js';
import { serveActions } from './serve-actions.js';
import { servePrompts } from './serve-prompts.js';
import { serveResources } from './serve-resources.js';
import type { ConnectionState } from './state.js';
import { endStored } from './stored-pairing.js';
import { mayKeep } from './user.js';

const LISTS = ['actions', 'resources', 'prompts'] as const;

/** The app's side of the protocol on one new transport, from the handshake to the close. */
export function openSession(
  plan: ConnectionPlan,
  registry: CallableApp,
  setState: (state: ConnectionState) => void,
  onClosed: (error: Error, openedAt: number, fellSilent: boolean) => void,
): Session {
  const { app, open, store, user } = plan;
  const transport = open();
  /** Each catalog's entries as the gateway last got them. */
  const sent: Record<string, string> = {};
  const running = new Set<Task>();
  const stops: (() => void)[] = [];
  let handshakeTimer: ReturnType<typeof setTimeout> | undefined;
  let heartbeat: Heartbeat | undefined;
  let welcome: WelcomeResult;
  let openedAt = 0;
  let saidHello = false;
  let isResuming = false;
  let fellSilent = false;
  let closed = false;

  const stopServing = (reason: Error): void => {
    clearTimeout(handshakeTimer);
    for (const task of running) task.abort(reason);
    for (const stop of stops.splice(0)) stop();
  };

  const close: Session['close'] = (error = new TransportClosedError(), goodbye) => {
    if (closed) return;
    closed = true;
    if (goodbye && saidHello) peer.notify('tesseron/goodbye');
    peer.close(error);
    heartbeat?.stop();
    stopServing(error);
    void guarded(() => transport.close());
    onClosed(error, openedAt, fellSilent);
  };

  const broken = (error: unknown): void => close(new TransportClosedError(messageOf(error)));
  const peer = new JsonRpcDispatcher((message) => {
    const text = toJsonText(message, welcome?.maxFrameBytes);
    // A socket takes the text as it is. Any other transport gets a copy that is plain JSON.
    const sending: unknown = takesText(transport)
      ? transport.send(message, text)
      : transport.send(JSON.parse(text));
    (sending as Promise<void> | undefined)?.catch?.(broken);
  }, broken);

  const show = (state: ConnectionState): void => {
    if (!closed) setState(state);
  };

  const showWelcome = (): void => {
    const { claimCode, agent } = welcome;
    show({ status: 'open', welcome, ...(claimCode ? { claimCode } : { agent }) });
  };

  const serve = (result: WelcomeResult): void => {
    const version = result?.protocolVersion;
    if (!/^1\b/.test(version)) {
      throw new TesseronError(
        TesseronErrorCode.ProtocolMismatch,
        `The gateway has protocol ${version} and the app ${PROTOCOL_VERSION}. Update the older one.`,
      );
    }
    clearTimeout(handshakeTimer);
    welcome = result;
    openedAt = Date.now();
    const { sessionId, resumeToken } = welcome;
    const tie = user.id !== undefined && { user: user.id };
    if (resumeToken) void guarded(() => store?.save({ sessionId, resumeToken, ...tie }));
    // Only a URL can be dialled again, and its gateway may merely be suspended.
    if (typeof plan.target === 'string') {
      heartbeat ??= startHeartbeat(
        // Any reply will do, so an older gateway's refusal does too.
        () => peer.send('tesseron/ping', {}, () => {}),
        () => {
          fellSilent = true;
          broken('The gateway stopped answering.');
        },
      );
    }
    peer.on(
      'tesseron/view',
      (): View => ({ route: host.location?.pathname, title: host.document?.title }),
    );
    serveActions(peer, registry, running, () => welcome, plan.carrier);
    servePrompts(peer, registry, running);
    stops.push(serveResources(peer, registry, running));
    for (const list of LISTS) {
      const publish = (): void => {
        const entries = registry[list].entries();
        const text = toJsonText(entries);
        if (text === sent[list]) return;
        sent[list] = text;
        peer.notify(`${list}/list_changed`, { [list]: entries });
      };
      stops.push(registry[list].changed.add(publish));
      // Whatever was registered while the hello was on its way.
      publish();
    }
    showWelcome();
  };

  const handshake = async (credentials?: ResumeCredentials | null): Promise<unknown> => {
    const params: Record<string, unknown> = {
      ...(plan.prove && (await plan.prove(peer))),
      sessionId: credentials?.sessionId,
      resumeToken: credentials?.resumeToken,
      protocolVersion: PROTOCOL_VERSION,
      app,
      capabilities: SDK_CAPABILITIES,
      renews: true,
      extensions: SDK_EXTENSIONS,
    };
    for (const list of LISTS) {
      const entries = registry[list].entries();
      params[list] = entries;
      sent[list] = toJsonText(entries);
    }
    saidHello = true;
    isResuming = !!credentials;
    return peer.request(credentials ? 'tesseron/resume' : 'tesseron/hello', params, {
      onResult: serve,
    });
  };

  /** For when the stored credentials are spent. After a drop they may still be good. */
  const startOver = async (): Promise<unknown> => {
    if (closed) return;
    void guarded(() => store?.clear());
    return handshake();
  };

  const greet = (work: () => Promise<unknown>): void => {
    handshakeTimer = setTimeout(
      () => close(new TimeoutError(HANDSHAKE_TIMEOUT_MS, 'connect()')),
      HANDSHAKE_TIMEOUT_MS,
    );
    work().catch(close);
  };

  peer.on('tesseron/ping', () => null);
  peer.onNotification('tesseron/claimed', ({ agent, agentCapabilities }: ClaimedParams) => {
    const { claimCode: _spent, capabilities, ...rest } = welcome;
    welcome = { ...rest, agent, capabilities: agentCapabilities ?? capabilities };
    showWelcome();
  });
  peer.onNotification('tesseron/released', () => {
    stopServing(new TransportClosedError());
    show({ status: 'connecting' });
    if (!closed) greet(startOver);
  });

  const start = (): void =>
    greet(async () => {
      // Before listening, so that a failed dial is reported with its own cause.
      if (transport.ready) await transport.ready();
      transport.onMessage((message) => {
        heartbeat?.heard();
        void peer.receive(message);
      });
      transport.onClose((reason) => {
        if (!closed && (!reason || reason === GATEWAY_CLOSING)) plan.carrier?.keep(running);
        close(new TransportClosedError(reason));
      });
      // A store that fails costs only the resume.
      const credentials = await guarded(() => store?.load());
      if (!credentials) return handshake();
      if (credentials.user !== undefined && user.id === undefined) await user.known();
      if (closed) return;
      if (mayKeep(credentials.user, user.id)) return handshake(credentials).catch(startOver);
      await endStored(plan);
      return handshake();
    });
  return { peer, start, close, isResuming: () => isResuming };
}
