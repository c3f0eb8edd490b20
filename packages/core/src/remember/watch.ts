import type { OpenSession } from '../connection/plan.js';
import { displayCode, mintCode } from '../protocol/claim-code.js';
import { PROTOCOL_VERSION } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TesseronError } from '../protocol/errors.js';
import type {
  AgentPresence,
  ExchangeParams,
  ExchangeResult,
  WatchResult,
} from '../protocol/trust.js';
import { openSideSession } from './side-session.js';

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
    let suffix = '';
    let renewCode = (): void => {};
    let wrongCodes = 0;
    let isClosed = false;

    const begin = ({ prefix, presence, ...rest }: WatchResult): void => {
      renewCode = () => {
        suffix = mintCode();
        const claimCode = displayCode(`${prefix}${suffix}`);
        if (isClosed) return;
        setState({ status: 'open', welcome: { ...rest, sessionId: '', claimCode }, claimCode });
      };
      watcher.heard(presence);
      renewCode();
    };

    const session = openSideSession(open, {
      async greet(peer, opened) {
        const params = { protocolVersion: PROTOCOL_VERSION, app, trustIds: watcher.trustIds };
        const onResult = (result: WatchResult): void => {
          opened();
          begin(result);
        };
        await peer.request('tesseron/watch', params, { onResult });
      },
      closed(error, openedAt) {
        isClosed = true;
        const isOlder = (error as TesseronError).code === TesseronErrorCode.MethodNotFound;
        onClosed(isOlder ? olderGateway() : error, openedAt, false);
      },
    });
    const { peer, close } = session;

    peer.onNotification('tesseron/presence', watcher.heard);
    peer.on('tesseron/exchange', (params: ExchangeParams) => {
      if (suffix && params?.suffix === suffix) {
        renewCode();
        return watcher.admit(params.window);
      }
      if (++wrongCodes >= MAX_WRONG_CODES) close();
      return {};
    });

    return session;
  };
