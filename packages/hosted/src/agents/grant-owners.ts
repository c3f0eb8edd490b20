import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@tesseron/core/internal';
import { CHANNEL, type ChannelHeader } from '../cluster/channel-stream.js';
import type { Cluster } from '../cluster/cluster.js';
import { EngineError, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import type { Limits } from '../limits/limits.js';
import type { Lease } from '../users/user-news.js';
import { LiveGrant, type LiveGrantParts } from './live-grant.js';

/** A grant's lease is good while its node's is. The key's own expiry only clears up. */
const LEASE_KEY_MS = 3_600_000;
const RENEW_AFTER_MS = LEASE_KEY_MS / 4;
const SWEEP_MS = 30_000;
const DRAIN_LOOK_MS = 20;

/** This node's state for the grant, the node that has it, or why there is neither. */
export type Owner = LiveGrant | { node: string } | 'revoked' | 'changing';

const keyOf = (grantId: string): string => `${LIVE}owner:${grantId}`;

/** Decides which node has each grant's live state, and keeps those that this one has. */
export class GrantOwners {
  isDraining = false;
  readonly #live = new Map<string, LiveGrant>();
  readonly #starting = new Map<string, Promise<Owner>>();
  readonly #renewedAt = new WeakMap<LiveGrant, number>();
  readonly #sweeper: NodeJS.Timeout;

  constructor(
    private readonly cluster: Cluster,
    private readonly limits: Limits,
    private readonly parts: LiveGrantParts,
  ) {
    const sweepMs = Math.min(SWEEP_MS, parts.settings.grantIdleMs);
    this.#sweeper = setInterval(() => this.#sweep(), sweepMs).unref();
    cluster.membership.left.add(() => this.#closeAll());
    cluster.accept(CHANNEL, (header: ChannelHeader, stream) => {
      const live = this.#live.get(header.grant);
      if (live) live.acceptChannel(header, stream);
      else stream.end('The agent has gone.');
    });
  }

  get size(): number {
    return this.#live.size;
  }

  /** A grant that has no living owner becomes this node's, unless that is draining. */
  async find(grantId: string): Promise<Owner> {
    const { self, membership } = this.cluster;
    const here = this.#starting.get(grantId) ?? this.#live.get(grantId);
    if (here) return here;
    const text = await this.parts.engine.get(keyOf(grantId));
    const lease = fromRecord<Lease>(text);
    if (lease && lease.node !== self && (await membership.isLive(lease.node))) return lease;
    if (this.isDraining) return { node: this.#anotherNode() };
    if (this.#starting.has(grantId) || this.#live.has(grantId)) return this.find(grantId);
    const starting = this.#start(grantId, text).finally(() => this.#starting.delete(grantId));
    this.#starting.set(grantId, starting);
    return starting;
  }

  /** Gives each grant up as soon as it has no work, or at the deadline. */
  async drain(deadline: number): Promise<void> {
    this.isDraining = true;
    clearInterval(this.#sweeper);
    await Promise.allSettled(this.#starting.values());
    const closing: Promise<void>[] = [];
    while (this.#live.size && performance.now() < deadline) {
      for (const live of this.#live.values()) if (!live.isWorking) closing.push(live.close());
      await sleep(DRAIN_LOOK_MS);
    }
    await Promise.all([...closing, this.#closeAll()]);
  }

  async #start(grantId: string, before: string | undefined): Promise<Owner> {
    const { engine, users } = this.parts;
    const node = this.cluster.self;
    const grant = await users.grants.active(grantId);
    if (!grant) return 'revoked';
    // By the clock too, because a failover may have lost the last lease.
    const lease = {
      node,
      epoch: Math.max((fromRecord<Lease>(before)?.epoch ?? 0) + 1, Date.now()),
    };
    this.#makeRoom();
    const release = this.limits.hold('maxLiveGrants');
    let live: LiveGrant | undefined;
    try {
      if (!(await engine.replace(keyOf(grantId), before, toRecord(lease), LEASE_KEY_MS)))
        return 'changing';
      const apps = await users.apps.of(grant.user);
      if (node !== this.cluster.self) return 'changing';
      live = this.#keep(new LiveGrant(grant, lease, apps, this.parts));
      live.closed.add(release);
      await live.start();
      return live;
    } catch (error) {
      await live?.close();
      throw error;
    } finally {
      if (!live) release();
    }
  }

  /** Or one user's idle grants could keep everyone else's out. */
  #makeRoom(): void {
    if (this.#live.size + this.#starting.size <= this.parts.settings.maxLiveGrants) return;
    let idlest: LiveGrant | undefined;
    for (const live of this.#live.values()) {
      if (!live.isWorking && live.usedAt < (idlest?.usedAt ?? Infinity)) idlest = live;
    }
    void idlest?.close();
  }

  #keep(live: LiveGrant): LiveGrant {
    const { id } = live.grant;
    this.#live.set(id, live);
    this.#renewedAt.set(live, performance.now());
    live.closed.add(() => {
      this.#live.delete(id);
      // If this fails, the lease still names this node, which starts the grant anew when asked.
      this.parts.engine.replace(keyOf(id), toRecord(live.lease), undefined, 1).catch(() => {});
    });
    return live;
  }

  #anotherNode(): string {
    const { self, membership } = this.cluster;
    const others = [...membership.nodes].filter((node) => node !== self);
    const chosen = others[Math.floor(Math.random() * others.length)];
    if (chosen) return chosen;
    throw new EngineError('This node is stopping, and there is no other.');
  }

  async #closeAll(): Promise<void> {
    await Promise.all(Array.from(this.#live.values(), (live) => live.close()));
  }

  #sweep(): void {
    for (const live of this.#live.values()) {
      if (live.idleMs > this.parts.settings.grantIdleMs) void live.close();
      else if (performance.now() - (this.#renewedAt.get(live) ?? 0) > RENEW_AFTER_MS) {
        this.#renew(live).catch((error) => this.parts.log.debug(messageOf(error)));
      }
    }
  }

  async #renew(live: LiveGrant): Promise<void> {
    const { engine, users } = this.parts;
    const { grant } = live;
    const lease = toRecord(live.lease);
    this.#renewedAt.set(live, performance.now());
    const isOwn = await engine.replace(keyOf(grant.id), lease, lease, LEASE_KEY_MS);
    if (isOwn && (await users.grants.active(grant.id))) await users.grants.used(grant);
    else await live.close();
  }
}
