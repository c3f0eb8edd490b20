import * as Code from '../protocol/codes.js';
import { HANDSHAKE_TIMEOUT_MS, PROTOCOL_VERSION, SDK_CAPABILITIES } from '../protocol/constants.js';
import { messageOf, TesseronError, TransportClosedError } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type { ClaimedParams, ResumeCredentials, WelcomeResult } from '../protocol/wire.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { ConnectionPlan } from './connection.js';
import { guarded } from './emitter.js';
import type { Registry } from './registry.js';
import { serveActions } from './serve-actions.js';
import { servePrompts } from './serve-prompts.js';
import { serveResources } from './serve-resources.js';
import type { ConnectionState } from './state.js';
import { within } from './within.js';

/** Closes the session. With `goodbye`, the pairing ends too. */
export type CloseSession = (error: Error, goodbye?: boolean) => void;

/** The app's side of the protocol on one new transport, from the handshake to the close. */
export function openSession(
  { app, open, store }: ConnectionPlan,
  registry: Registry,
  setState: (state: ConnectionState) => void,
  onClosed: (error: Error, openedAt: number) => void,
): CloseSession {
  const transport = open();
  const catalogs = [registry.actions, registry.resources, registry.prompts];
  /** Each catalog's entries as the gateway last got them. */
  const sent: Record<string, string> = {};
  let stops: ((reason: Error) => void)[] = [];
  let welcome: WelcomeResult;
  let openedAt = 0;
  let closed = false;

  const stopServing = (reason: Error): void => {
    for (const stop of stops.splice(0)) stop(reason);
  };

  const close: CloseSession = (error, goodbye) => {
    if (closed) return;
    closed = true;
    if (goodbye && sent.actions) peer.notify('tesseron/goodbye');
    peer.close(error);
    stopServing(error);
    void guarded(() => transport.close());
    onClosed(error, openedAt);
  };

  const broken = (error: unknown): void => close(new TransportClosedError(messageOf(error)));
  const peer = new JsonRpcDispatcher((message) => {
    // A copy, so that every transport gets plain JSON that fits in a frame.
    const copy = JSON.parse(toJsonText(message, welcome?.maxFrameBytes));
    (transport.send(copy) as Promise<void> | undefined)?.catch?.(broken);
  }, broken);

  const showWelcome = (): void => {
    const { claimCode, agent } = welcome;
    if (!closed) setState({ status: 'open', welcome, ...(claimCode ? { claimCode } : { agent }) });
  };

  const serve = (result: WelcomeResult): void => {
    if (!/^1\b/.test(result?.protocolVersion)) {
      throw new TesseronError(Code.ProtocolMismatch, 'The gateway needs another protocol version.');
    }
    welcome = result;
    openedAt = Date.now();
    const { sessionId, resumeToken } = welcome;
    if (resumeToken) void guarded(() => store?.save({ sessionId, resumeToken }));
    servePrompts(peer, registry);
    stops = [serveActions(peer, registry, () => welcome), serveResources(peer, registry)];
    for (const catalog of catalogs) {
      const { list } = catalog;
      const publish = (): void => {
        const entries = catalog.entries();
        const text = toJsonText(entries);
        if (text === sent[list]) return;
        sent[list] = text;
        peer.notify(`${list}/list_changed`, { [list]: entries });
      };
      stops.push(catalog.changed.add(publish));
      // Whatever was registered while the hello was on its way.
      publish();
    }
    showWelcome();
  };

  const handshake = async (credentials?: ResumeCredentials | null): Promise<unknown> => {
    const params: Record<string, unknown> = {
      ...credentials,
      protocolVersion: PROTOCOL_VERSION,
      app,
      capabilities: SDK_CAPABILITIES,
      renews: true,
    };
    for (const catalog of catalogs) {
      const entries = catalog.entries();
      params[catalog.list] = entries;
      sent[catalog.list] = toJsonText(entries);
    }
    return peer.request(credentials ? 'tesseron/resume' : 'tesseron/hello', params, {
      onResult: serve,
    });
  };

  /** For when the stored credentials are spent. After a drop they may still be good. */
  const startOver = (): unknown => {
    if (closed) return;
    void guarded(() => store?.clear());
    return handshake();
  };

  const greet = (work: () => unknown): void =>
    void within(HANDSHAKE_TIMEOUT_MS, 'connect()', work).catch(close);

  peer.on('tesseron/ping', () => null);
  peer.onNotification('tesseron/claimed', ({ agent, agentCapabilities }: ClaimedParams) => {
    const { claimCode: _spent, capabilities, ...rest } = welcome;
    welcome = { ...rest, agent, capabilities: agentCapabilities ?? capabilities };
    showWelcome();
  });
  peer.onNotification('tesseron/released', () => {
    stopServing(new TransportClosedError());
    setState({ status: 'connecting' });
    greet(startOver);
  });

  greet(async () => {
    // Before listening, so that a failed dial is reported with its own cause.
    if (transport.ready) await transport.ready();
    transport.onMessage((message) => void peer.receive(message));
    transport.onClose((reason) => close(new TransportClosedError(reason)));
    // A store that fails costs only the resume.
    const credentials = await guarded(() => store?.load());
    return credentials ? handshake(credentials).catch(startOver) : handshake();
  });
  return close;
}
