import type { Connection } from '../connection/connection.js';
import { tellForgotten } from '../connection/stored-pairing.js';
import { type Trust, type TrustList, without } from '../connection/trust-list.js';
import { TransportClosedError } from '../protocol/errors.js';
import {
  type AgentPresence,
  type AgentWindow,
  MAX_TRUSTS,
  type RememberResult,
} from '../protocol/trust.js';
import { isRecord } from '../rpc/envelopes.js';
import { AgentLinks } from './agent-links.js';
import { CarriedCalls } from './carried-calls.js';
import type { Link, MakeLink } from './link.js';
import { watchFor } from './watch.js';

/** Presence comes from a peer that has proved nothing. */
const objectsIn = <Entry>(list: Entry[] | undefined): Entry[] =>
  Array.isArray(list) ? list.filter(isRecord) : [];

/** Gains trusts, watches for their agents and links to each. It is loaded on demand. */
export class RememberedAgents {
  watch: (Link & { trustIds: string }) | undefined;
  readonly carried = new CarriedCalls();
  readonly #links: AgentLinks;
  #windows: AgentWindow[] = [];
  #userWait: 'waiting' | 'over' | undefined;

  /** @param settle Has `arrange` called again. */
  constructor(
    private readonly connection: Connection,
    private readonly trusts: TrustList,
    links: Set<Link>,
    private readonly link: MakeLink,
    private readonly settle: () => void,
  ) {
    this.#links = new AgentLinks(connection, links, link);
  }

  /** Opens and ends sockets, until they fit the stored trusts and the user. */
  arrange(stored: Trust[]): void {
    const { user } = this.connection;
    const usable = stored.filter((trust) => trust.user === undefined || trust.user === user.id);
    if (usable.length < stored.length && user.id === undefined && !this.#userWait) {
      this.#userWait = 'waiting';
      void user.known().then(() => {
        this.#userWait = 'over';
        this.settle();
      });
    }
    const awaitsUser = this.#userWait === 'waiting' && user.id === undefined;
    if (stored.length && !awaitsUser) this.#watchOver(usable);
    else this.#stopWatching();
    this.#links.arrange(this.#windows, usable);
  }

  /** Asks the gateway for a trust in the agent that this link is paired with, and stores it. */
  async remember(paired: Link): Promise<void> {
    const { user, place } = this.connection;
    const tie = user.id !== undefined && { user: user.id };
    if (!globalThis.crypto?.subtle) throw new Error('It takes a secure page: https, or localhost.');
    // First, so that the gateway keeps no trust which the app cannot.
    await this.trusts.update((record) => record);
    const result = await paired.connection
      .peer()
      ?.request<RememberResult | null>('tesseron/remember', place?.());
    if (!result) return;
    const { window, ...trust } = result;
    await this.trusts.update((record) => {
      Object.assign(paired, { window, trustId: trust.id });
      const oldest = record.trusts.at(-MAX_TRUSTS);
      const kept = without(record, (each) => each === oldest);
      return { ...kept, trusts: [...kept.trusts, { ...trust, ...tie }] };
    });
  }

  /** Until the next `arrange`. */
  stop(error: Error): void {
    this.#windows = [];
    this.carried.abortAll(error);
    this.#stopWatching(error);
  }

  #stopWatching(error?: Error): void {
    const stopped = this.watch;
    this.watch = undefined;
    stopped?.connection.end(error ?? new TransportClosedError());
  }

  #watchOver(usable: Trust[]): void {
    const trustIds = usable.map(({ id }) => id);
    if (this.watch?.trustIds === `${trustIds}`) return;
    this.#stopWatching();
    const openSession = watchFor({
      trustIds,
      heard: (presence) => this.#heard(presence),
      admit: (window) => this.#links.admit(window),
    });
    const reconnect = this.connection.reconnect ?? true;
    const watch = this.link({ openSession, reconnect, expectsAgent: true });
    watch.onChange = () => {
      if (watch === this.watch && watch.state.status !== 'open') this.#windows = [];
    };
    this.watch = Object.assign(watch, { trustIds: `${trustIds}` });
    watch.connection.dialNow();
  }

  #heard(presence: AgentPresence | undefined): void {
    const forgotten = objectsIn(presence?.forgotten);
    this.#windows = objectsIn(presence?.windows);
    const isOver = ({ id, forgetToken }: Trust): boolean =>
      forgotten.some((each) => each.id === id && each.forgetToken === forgetToken);
    // It loads in any case, since another process may have changed the store.
    void this.trusts.forget(isOver).then(() => forgotten.length && tellForgotten(this.connection));
  }
}
