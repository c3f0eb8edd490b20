import { Emitter, messageOf } from '@tesseron/core/internal';
import { type Logger, randomId, withoutRepeats } from '@tesseron/mcp/internal';
import type { Engine, Subscription } from '../engine/engine.js';

const RENEWALS_PER_LEASE = 6;
const REJOIN_MS = 250;

export const inboxOf = (node: string): string => `node:${node}`;

/**
 * This node's lease, and who else has one. A node that may have missed a message gives its lease
 * up, and joins again under a new id. So an id never comes back, and nothing is sent twice.
 */
export class Membership {
  readonly joined = new Emitter();
  readonly left = new Emitter();
  readonly received = new Emitter<string>();
  /** Fires with the time at which the list of nodes was asked for. */
  readonly renewed = new Emitter<number>();
  #id: string | undefined;
  #nodes = new Set<string>();
  #validUntil = 0;
  #inbox: Subscription | undefined;
  #renewing: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #interruptions = 0;
  #isClosed = false;
  #warn: (message: string) => void;

  constructor(
    private readonly engine: Engine,
    private readonly leaseMs: number,
    private readonly log: Logger,
  ) {
    this.#warn = withoutRepeats(log.warn);
    engine.interrupted.add(() => this.leave('The connection to Redis closed.'));
  }

  /** Absent while it must not serve. It reads the clock, since the process may have been frozen. */
  get id(): string | undefined {
    if (this.#id && performance.now() > this.#validUntil) this.leave('Its lease ran out.');
    return this.#id;
  }

  get nodes(): ReadonlySet<string> {
    return this.#nodes;
  }

  /** One that is not in the list may only just have joined, so the engine is asked again. */
  async isLive(node: string): Promise<boolean> {
    if (this.#nodes.has(node)) return true;
    await this.#renewing;
    await this.renew();
    return this.#nodes.has(node);
  }

  /** For a node that does not listen, or whose messages have a gap. It will join again. */
  evict(node: string): void {
    this.#nodes.delete(node);
    // If this fails, the lease runs out by itself.
    this.engine.endLease(node).catch(() => {});
  }

  /** Joins or renews, and goes on doing so. It never rejects. */
  renew(): Promise<void> {
    clearTimeout(this.#timer);
    if (this.#isClosed) return Promise.resolve();
    this.#renewing ??= this.#renewOnce()
      .catch((error) => this.leave(messageOf(error)))
      .finally(() => {
        this.#renewing = undefined;
        const waitMs = this.#id ? this.leaseMs / RENEWALS_PER_LEASE : REJOIN_MS;
        if (!this.#isClosed) this.#timer = setTimeout(() => this.renew(), waitMs);
      });
    return this.#renewing;
  }

  leave(cause: string): void {
    const id = this.#id;
    this.#interruptions++;
    this.#inbox?.stop();
    this.#id = this.#inbox = undefined;
    if (!this.#isClosed) this.#warn(`This node is not serving. ${cause}`);
    if (!id) return;
    this.evict(id);
    this.left.emit();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    const id = this.#id;
    this.leave('');
    if (id) await this.engine.endLease(id).catch(() => {});
  }

  async #renewOnce(): Promise<void> {
    const isFirst = !this.id;
    const id = this.#id ?? randomId(9);
    const interruptions = this.#interruptions;
    if (isFirst) {
      this.#inbox = this.engine.subscribe(inboxOf(id), (packet) => this.received.emit(packet));
      await this.#inbox.ready;
    }
    const askedAt = performance.now();
    const nodes = await this.engine.renewLease(id, this.leaseMs, isFirst);
    if (interruptions !== this.#interruptions) return;
    if (!nodes.includes(id)) throw new Error('Its lease has ended.');
    this.#id = id;
    this.#nodes = new Set(nodes);
    this.#validUntil = askedAt + this.leaseMs;
    this.renewed.emit(askedAt);
    if (!isFirst) return;
    this.#warn = withoutRepeats(this.log.warn);
    this.log.info(`Serving as node ${id}.`);
    this.joined.emit();
  }
}
