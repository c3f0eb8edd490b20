import { TesseronClient } from '../client.js';
import type { UserTokenSource } from '../connection/connect-options.js';
import type { ConnectionState } from '../connection/state.js';
import { REGISTRY } from '../declarations.js';
import { sharedAcrossCopies } from '../protocol/across-copies.js';
import { DEFAULT_GATEWAY_URL } from '../protocol/constants.js';
import { isHostedUrl } from '../protocol/hosted.js';
import type { Transport } from '../rpc/transport.js';
import type { ConnectionOptions } from './options.js';

/** The state under server rendering and hydration, where both sides must agree. */
export const IDLE_STATE: ConnectionState = Object.freeze({ status: 'idle' });

/** Long enough for a hot update or a change of route to mount the next holder. */
const LINGER_MS = 250;

interface Holder {
  url: string | undefined;
  remember: ConnectionOptions['remember'];
  userToken: ConnectionOptions['userToken'];
}

/** One client's connection, open while any component holds it. */
class SharedConnection {
  readonly #client: TesseronClient;
  readonly #holders = new Set<Holder>();
  #lingering: ReturnType<typeof setTimeout> | undefined;
  /** The gateway that the holders last asked for. */
  #url: string | undefined;
  /** Which of the client's `connect()` calls was ours. After any later one, the app is in charge. */
  #ownDial = -1;

  constructor(client: TesseronClient) {
    this.#client = client;
  }

  hold(holder: Holder): () => void {
    this.#holders.add(holder);
    clearTimeout(this.#lingering);
    // After the other effects of this render, so that the hello lists everything they register.
    queueMicrotask(() => this.#dial());
    return () => {
      this.#holders.delete(holder);
      if (!this.#holders.size) this.#lingering = setTimeout(() => this.#hangUp(), LINGER_MS);
    };
  }

  #dial(): void {
    const client = this.#client;
    const holders = [...this.#holders];
    const url = holders.findLast((holder) => holder.url)?.url ?? DEFAULT_GATEWAY_URL;
    // Everyone stays on this gateway, even if the component that named it goes.
    for (const holder of holders) holder.url = url;
    const remember = holders.findLast((holder) => holder.remember !== undefined)?.remember;
    const { lastPlan } = client[REGISTRY];
    if (remember && lastPlan?.trusts && !lastPlan.remembers) {
      lastPlan.remembers = true;
      lastPlan.dialNow();
    }
    const userToken = holders.some((holder) => holder.userToken) ? this.#userToken : undefined;
    // The user is named as a socket opens, so a token that comes later needs a new one.
    const isOwnAndLive = client[REGISTRY].dials === this.#ownDial && !lastPlan?.endedBy;
    if (userToken && isOwnAndLive && isHostedUrl(url) && !lastPlan?.userToken) this.#hangUp();
    // Once for each URL, so that a later component cannot undo the person's own disconnect.
    if (!holders.length || url === this.#url) return;
    this.#hangUp();
    this.#url = url;

    const isBusy = ['connecting', 'open', 'reconnecting'].includes(client.getState().status);
    // The base class cannot dial a URL: its app brings a transport.
    if (isBusy || client.connect === TesseronClient.prototype.connect) return;
    this.#ownDial = client[REGISTRY].dials + 1;
    const options = { reconnect: true, remember, userToken };
    client.connect(url as unknown as Transport, options).catch((error) => {
      // Any failure after the first dial shows in the state. One before it would show nowhere.
      if (client.getState().status !== 'idle') return;
      this.#url = undefined;
      this.#ownDial = -1;
      console.error('[tesseron]', error);
    });
  }

  readonly #userToken: UserTokenSource = () =>
    [...this.#holders].findLast((holder) => holder.userToken)?.userToken?.();

  #hangUp(): void {
    this.#url = undefined;
    const client = this.#client;
    const { dials, lastPlan } = client[REGISTRY];
    if (dials !== this.#ownDial) return;
    const trusts = lastPlan?.trusts;
    // An unmount is not the person's wish to be forgotten.
    // A store that is yet to answer may hold trusts.
    void client.disconnect({
      keep: isHostedUrl(lastPlan?.target) || (!!trusts && trusts.record?.trusts.length !== 0),
    });
  }
}

const connections = sharedAcrossCopies(
  'connections',
  () => new WeakMap<TesseronClient, SharedConnection>(),
);

/** One component's hold on the connection, which reconnects until the last hold is released. */
export class ConnectionHold {
  readonly #connection: SharedConnection;
  #held: { choices: string; release: () => void } | undefined;
  #userToken: UserTokenSource | undefined;

  constructor(client: TesseronClient) {
    this.#connection = connections.get(client) ?? new SharedConnection(client);
    connections.set(client, this.#connection);
  }

  update({ url, remember, userToken, enabled = true }: ConnectionOptions): void {
    this.#userToken = userToken;
    // A store or a function may be a new one each time, so only whether there is one counts.
    const choices = JSON.stringify([url, !remember, !userToken]);
    if (enabled && this.#held?.choices === choices) return;
    this.release();
    if (!enabled) return;
    const holder = { url, remember, userToken: userToken && (() => this.#userToken?.()) };
    this.#held = { choices, release: this.#connection.hold(holder) };
  }

  release(): void {
    this.#held?.release();
    this.#held = undefined;
  }
}
