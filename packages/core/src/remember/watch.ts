import { type Heartbeat, startHeartbeat } from '../connection/heartbeat.js';
import type { OpenSession } from '../connection/plan.js';
import { displayCode, mintCode } from '../protocol/claim-code.js';
import { HANDSHAKE_TIMEOUT_MS, PROTOCOL_VERSION } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TesseronError, TimeoutError, TransportClosedError } from '../protocol/errors.js';
import type {
  AgentPresence,
  ExchangeParams,
  ExchangeResult,
  WatchResult,
} from '../protocol/trust.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';

const MAX_WRONG_CODES = 3;

export interface Watcher {
  trustIds: string[];
  heard(presence: AgentPresence): void;
  /** The person has given the spare code to the agent in that window. */
  admit(window: string | undefined): Promise<ExchangeResult>;
}

const olderGateway = (): TesseronError =>
  new TesseronError(
    TesseronErrorCode.Unauthorized,
    'This gateway is too old to prove that it is the remembered one. Update it, or connect with { remember: false } for a code.',
    { cause: 'older-gateway' },
  );

/**
 * The socket on which a remembered app waits. Any program may hold the port, so this one serves
 * nothing, and part of its code never leaves the app except through the person.
 */
export const watchFor =
  (watcher: Watcher): OpenSession =>
  ({ app, open }, _registry, setState, onClosed) => {
    const transport = open();
    const peer = new JsonRpcDispatcher((message) => transport.send(message));
    let timer: ReturnType<typeof setTimeout> | undefined;
    let heartbeat: Heartbeat | undefined;
    let suffix = '';
    let renewCode = (): void => {};
    let wrongCodes = 0;
    let openedAt = 0;
    let closed = false;

    const close = (error: Error = new TransportClosedError()): void => {
      if (closed) return;
      closed = true;
      clearTimeout(timer);
      heartbeat?.stop();
      peer.close(error);
      transport.close();
      onClosed(error, openedAt, false);
    };

    const begin = ({ prefix, presence, ...rest }: WatchResult): void => {
      clearTimeout(timer);
      openedAt = Date.now();
      heartbeat = startHeartbeat(() => peer.send('tesseron/ping', {}, () => {}), close);
      renewCode = () => {
        suffix = mintCode();
        const claimCode = displayCode(`${prefix}${suffix}`);
        if (closed) return;
        setState({ status: 'open', welcome: { ...rest, sessionId: '', claimCode }, claimCode });
      };
      watcher.heard(presence);
      renewCode();
    };

    peer.onNotification('tesseron/presence', watcher.heard);
    peer.on('tesseron/exchange', (params: ExchangeParams) => {
      if (suffix && params?.suffix === suffix) {
        renewCode();
        return watcher.admit(params.window);
      }
      if (++wrongCodes >= MAX_WRONG_CODES) close();
      return {};
    });

    const greet = async (): Promise<void> => {
      timer = setTimeout(
        close,
        HANDSHAKE_TIMEOUT_MS,
        new TimeoutError(HANDSHAKE_TIMEOUT_MS, 'connect()'),
      );
      await transport.ready?.();
      transport.onMessage((message) => {
        heartbeat?.heard();
        void peer.receive(message);
      });
      transport.onClose((reason) => close(new TransportClosedError(reason)));
      const params = { protocolVersion: PROTOCOL_VERSION, app, trustIds: watcher.trustIds };
      await peer.request('tesseron/watch', params, { onResult: begin });
    };
    const fail = (error: TesseronError): void =>
      close(error.code === TesseronErrorCode.MethodNotFound ? olderGateway() : error);

    return { start: () => void greet().catch(fail), close, isResuming: () => false, peer };
  };
