import { messageOf } from '@tesseron/core/internal';
import {
  type AgentProfile,
  type AppMemory,
  isEmpty,
  type LastSeen,
  type Logger,
  lastSeenOf,
  NO_AGENT_YET,
  type Pairing,
  type Pairings,
} from '@tesseron/mcp/internal';
import type { Grant } from '../users/grants.js';
import type { StoredApps } from '../users/stored-apps.js';

const SAVE_AFTER_MS = 1000;

/** One grant's memory of its user's apps. The grant itself stands in for a trust in each of them. */
export class GrantApps implements AppMemory {
  readonly #unsaved = new Set<Pairing>();
  #profile: AgentProfile;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly grant: Grant,
    private readonly store: StoredApps,
    private readonly log: Logger,
  ) {
    this.#profile = { ...NO_AGENT_YET, agent: { id: grant.id, name: grant.name } };
  }

  /** So that the first list has them, with no tab open. */
  list(apps: LastSeen[], pairings: Pairings): void {
    for (const seen of apps) {
      const { address, usedAt } = seen;
      pairings.addAbsent(seen, this.#profile, { trustId: this.grant.id, address, usedAt });
    }
  }

  introduce(profile: AgentProfile): void {
    this.#profile = profile;
  }

  claimantOf(): AgentProfile {
    return this.#profile;
  }

  changed(pairing: Pairing): void {
    if (!pairing.connection) return;
    this.#unsaved.add(pairing);
    this.#timer ??= setTimeout(() => this.#save(), SAVE_AFTER_MS).unref();
  }

  close(): void {
    this.#save();
  }

  /** Only the person ends a grant, and a tab's goodbye takes that tab away alone. */
  forget(): void {}
  check(): void {}
  remember(): null {
    return null;
  }

  #save(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const pairing of this.#unsaved) {
      const seen = lastSeenOf(pairing, pairing.trust?.address);
      if (isEmpty(seen.manifest)) continue;
      this.store
        .save(this.grant.user, seen)
        .catch((error) => this.log.debug(`Cannot store a manifest: ${messageOf(error)}`));
    }
    this.#unsaved.clear();
  }
}
