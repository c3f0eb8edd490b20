import type { CallCarrier, ConnectionPlan, OpenSession, Session } from '../connection/plan.js';
import type { ConnectionState } from '../connection/state.js';
import type { CallableApp } from '../invocation/invocation.js';
import { GATEWAY_CLOSING } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { type TesseronError, TransportClosedError } from '../protocol/errors.js';
import type { ChannelCloseParams, ChannelParams } from '../protocol/hosted.js';
import type { WelcomeResult } from '../protocol/wire.js';
import { CarriedCalls } from '../remember/carried-calls.js';
import type { SideSession } from '../remember/side-session.js';
import type { TextTransport } from '../rpc/transport.js';

/** How long a tab asks to keep its name, such as `shop_2`, after its agent has left a node. */
const KEEP_NAME_MS = 60_000;

interface Channel {
  grant: string;
  session?: Session;
  welcome?: (WelcomeResult & { handle?: string }) | undefined;
  receive?: (message: unknown) => void;
  closed?: (reason: string | undefined) => void;
}

/** The sessions on a tab's socket: an ordinary one for each agent that is running. */
export class Channels {
  readonly #open = new Map<unknown, Channel>();
  readonly #names = new Map<string, { handle: string | undefined; until: number }>();
  readonly #carried = new CarriedCalls();

  constructor(
    private readonly plan: ConnectionPlan,
    private readonly registry: CallableApp,
    private readonly openSession: OpenSession,
    private readonly changed: () => void,
    private readonly used: (grant: string) => void,
  ) {}

  welcomes(): WelcomeResult[] {
    return [...this.#open.values()].flatMap(({ welcome }) => welcome ?? []);
  }

  attach(socket: SideSession): void {
    socket.peer.onNotification('hosted/channel', (params: ChannelParams) =>
      this.#start(socket, params),
    );
    socket.peer.onNotification('hosted/close', ({ channel, reason }: ChannelCloseParams) =>
      this.#open.get(channel)?.closed?.(reason),
    );
  }

  /** Whether the message was a channel's. */
  take(message: unknown): boolean {
    if (!Array.isArray(message)) return false;
    const channel = this.#open.get(message[0]);
    if (channel && message[1]?.method === 'actions/invoke') this.used(channel.grant);
    channel?.receive?.(message[1]);
    return true;
  }

  /** The socket has gone. If its node has too, calls go on, for the agent to ask after. */
  detach({ message }: Error): void {
    const isNodeGone = [GATEWAY_CLOSING, undefined].some(
      (reason) => message === new TransportClosedError(reason).message,
    );
    for (const { closed } of this.#open.values()) closed?.(isNodeGone ? undefined : message);
  }

  endAll(error: Error, goodbye?: boolean): void {
    for (const { session } of this.#open.values()) session?.close(error, goodbye);
    this.#carried.abortAll(error);
  }

  #start(socket: SideSession, { channel: id, grant, window }: ChannelParams): void {
    const channel: Channel = { grant };
    const transport: TextTransport = {
      takesText: true,
      send: (message, text) => socket.send([id, message], text && `[${id},${text}]`),
      onMessage: (receive) => Object.assign(channel, { receive }),
      onClose: (closed) => Object.assign(channel, { closed }),
      close: () => socket.peer.notify('hosted/close', { channel: id }),
    };
    const carrier: CallCarrier = {
      keep: (running) => this.#carried.keep(window, running),
      take: (invocationId) => this.#carried.take(window, invocationId),
    };
    const name = this.#names.get(grant);
    const handle = name && name.until > Date.now() ? name.handle : undefined;
    const plan: ConnectionPlan = {
      ...this.plan,
      target: transport,
      open: () => transport,
      store: undefined,
      carrier,
      prove: async () => ({ trust: { ...this.plan.place?.(), handle } }),
    };
    const setState = ({ welcome }: ConnectionState): void => {
      channel.welcome = welcome;
      this.changed();
    };
    const closed = (error: Error): void => {
      this.#open.delete(id);
      const { welcome } = channel;
      if (welcome)
        this.#names.set(grant, { handle: welcome.handle, until: Date.now() + KEEP_NAME_MS });
      else if ((error as TesseronError).code !== TesseronErrorCode.TransportClosed) {
        console.warn(`[tesseron] An agent cannot use this app: ${error.message}`);
      }
      this.changed();
    };
    this.#open.set(id, channel);
    channel.session = this.openSession(plan, this.registry, setState, closed);
    channel.session.start();
  }
}
