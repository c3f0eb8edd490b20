import { messageOf, parseJson } from '@tesseron/core/internal';
import type { Logger } from '@tesseron/mcp/internal';
import { type Engine, EngineError } from '../engine/engine.js';
import type { Settings } from '../settings/settings.js';
import { inboxOf, Membership } from './membership.js';
import { type Packet, Peer } from './peer.js';
import { Stream } from './stream.js';

/** Of what nodes send each other. A node ignores packets of another, as if it were gone. */
const PACKET_VERSION = 1;

const PING = 'ping';

type Acceptor = (header: never, stream: Stream) => void;

/** Opens streams to other nodes through their inboxes, and to this one directly. */
export class Cluster {
  readonly membership: Membership;
  readonly #peers = new Map<string, Peer>();
  readonly #acceptors = new Map<string, Acceptor>();

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    log: Logger,
  ) {
    const membership = new Membership(engine, settings.leaseMs, log);
    this.membership = membership;
    this.accept(PING, (_header, stream) => stream.end());
    membership.received.add((text) => this.#receive(text));
    membership.left.add(() => {
      for (const node of this.#peers.keys()) this.#drop(node);
    });
    membership.renewed.add((askedAt) => {
      for (const [node, { createdAt }] of this.#peers) {
        if (createdAt < askedAt && !membership.nodes.has(node)) this.#drop(node);
      }
    });
  }

  /** This node's id. It throws while the node must not serve. */
  get self(): string {
    const { id } = this.membership;
    if (id) return id;
    throw new EngineError('This node has no lease.');
  }

  accept<Header>(kind: string, acceptor: (header: Header, stream: Stream) => void): void {
    this.#acceptors.set(kind, acceptor);
  }

  open(node: string, kind: string, header: object): Stream {
    const text = JSON.stringify([kind, header]);
    if (node !== this.self) return this.#peer(node).open(text);
    const [ours, theirs] = Stream.pair();
    // Later, so that the opener is listening.
    queueMicrotask(() => theirs.hasEnded || this.#accept(text, theirs));
    return ours;
  }

  /** Takes the node's own answer, since Redis goes on counting one that is dying or frozen. */
  async isAnswering(node: string): Promise<boolean> {
    if (node === this.self) return true;
    if (!(await this.membership.isLive(node))) return false;
    return new Promise((resolve) => {
      this.open(node, PING, {}).onEnd = (cause) => resolve(cause !== undefined);
    });
  }

  #accept(text: string, stream: Stream): void {
    const [kind, header] = JSON.parse(text);
    const acceptor = this.#acceptors.get(kind);
    if (acceptor) acceptor(header as never, stream);
    else stream.end('The other node is of an older version.');
  }

  #receive(text: string): void {
    const packet = parseJson(text) as (Packet & { version: number }) | undefined;
    if (packet?.version === PACKET_VERSION && this.membership.id) {
      this.#peer(packet.from).receive(packet);
    }
  }

  #peer(node: string): Peer {
    const known = this.#peers.get(node);
    if (known) return known;
    const from = this.self;
    const { maxBacklogBytes, maxFrameBytes } = this.settings;
    const peer: Peer = new Peer({
      maxBacklog: maxBacklogBytes + maxFrameBytes,
      accept: (header, stream) => this.#accept(header, stream),
      publish: async (packet) => {
        const text = JSON.stringify({ version: PACKET_VERSION, from, ...packet });
        try {
          return (await this.engine.publish(inboxOf(node), text)) > 0;
        } catch (error) {
          if (this.membership.id === from) this.membership.leave(messageOf(error));
          // For all that is known.
          return true;
        }
      },
      lost: () => {
        if (this.#peers.get(node) !== peer) return;
        this.membership.evict(node);
        this.#drop(node);
      },
    });
    this.#peers.set(node, peer);
    return peer;
  }

  #drop(node: string): void {
    const peer = this.#peers.get(node);
    this.#peers.delete(node);
    peer?.close();
  }
}
