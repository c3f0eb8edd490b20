import { type Heartbeat, startHeartbeat } from '../connection/heartbeat.js';
import type { Session } from '../connection/plan.js';
import { HANDSHAKE_TIMEOUT_MS } from '../protocol/constants.js';
import { TimeoutError, TransportClosedError } from '../protocol/errors.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { TextTransport, Transport } from '../rpc/transport.js';

export interface SideSession extends Session {
  send: TextTransport['send'];
}

export interface SideSessionSteps {
  /** Says what the socket is for. It calls `opened` at the gateway's answer. */
  greet(peer: JsonRpcDispatcher, opened: () => void): Promise<void>;
  /** Sees each message first, and says whether it has dealt with it. */
  takes?(message: unknown): boolean;
  closed(error: Error, openedAt: number): void;
}

/** A socket that serves no calls itself, with a deadline for its greeting and then a heartbeat. */
export function openSideSession(open: () => Transport, steps: SideSessionSteps): SideSession {
  const transport = open();
  const peer = new JsonRpcDispatcher((message) => transport.send(message));
  let timer: ReturnType<typeof setTimeout> | undefined;
  let heartbeat: Heartbeat | undefined;
  let openedAt = 0;
  let isClosed = false;

  const close = (error: Error = new TransportClosedError()): void => {
    if (isClosed) return;
    isClosed = true;
    clearTimeout(timer);
    heartbeat?.stop();
    peer.close(error);
    transport.close();
    steps.closed(error, openedAt);
  };

  const opened = (): void => {
    clearTimeout(timer);
    openedAt = Date.now();
    heartbeat = startHeartbeat(() => peer.send('tesseron/ping', {}, () => {}), close);
  };

  const greet = async (): Promise<void> => {
    const late = new TimeoutError(HANDSHAKE_TIMEOUT_MS, 'connect()');
    timer = setTimeout(close, HANDSHAKE_TIMEOUT_MS, late);
    await transport.ready?.();
    transport.onMessage((message) => {
      heartbeat?.heard();
      if (!isClosed && !steps.takes?.(message)) void peer.receive(message);
    });
    transport.onClose((reason) => close(new TransportClosedError(reason)));
    await steps.greet(peer, opened);
  };

  return {
    peer,
    close,
    send: transport.send.bind(transport),
    start: () => void greet().catch(close),
    isResuming: () => false,
  };
}
