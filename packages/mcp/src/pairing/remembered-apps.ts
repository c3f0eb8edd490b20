import { randomBytes } from 'node:crypto';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { messageOf, type RememberResult } from '@tesseron/core/internal';
import type { Logger } from '../helpers/log.js';
import { randomId } from '../helpers/secrets.js';
import type { AgentProfile } from '../protocol/app-sockets.js';
import { readPlace } from '../protocol/hello.js';
import type { Settings } from '../settings/table.js';
import type { LastSeen, Trust, TrustStore } from '../trust/trust.js';
import { type AppMemory, isEmpty, lastSeenOf } from './app-memory.js';
import type { Pairing } from './pairing.js';
import type { Pairings } from './pairings.js';

/** How soon another gateway's change to the store shows in the lists. A call checks for itself. */
const LOOK_EVERY_MS = 1000;
const HOUR_MS = 3_600_000;

/** A trust that this agent may use. */
interface KnownTrust {
  readonly trust: Trust;
  readonly profile: AgentProfile;
  seen: LastSeen;
}

const refused = (why: string): TesseronError =>
  new TesseronError(TesseronErrorCode.Unauthorized, why);

/** Keeps one agent's pairings and the store of trusts in step. */
export class RememberedApps implements AppMemory {
  /** The clients that have introduced themselves, by name. */
  readonly #programs = new Map<string, { program: string; profile: AgentProfile }>();
  readonly #known = new Map<string, KnownTrust>();
  readonly #unsaved = new Set<Pairing>();
  #ticker: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly store: TrustStore,
    private readonly pairings: Pairings,
    private readonly port: () => number,
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {}

  /** Lists the program's apps at once, so that its first list has them. */
  introduce(profile: AgentProfile, scope = ''): void {
    const { id } = profile.agent;
    if (this.#programs.has(id) || this.#programs.size >= this.settings.maxSessions) return;
    if (!this.settings.rememberDays || this.#isClosed) return;
    this.#programs.set(id, { program: JSON.stringify([id, scope]), profile });
    this.#ticker ??= setInterval(() => this.#look(), LOOK_EVERY_MS).unref();
    this.#look();
  }

  claimantOf(trustId: string): AgentProfile | undefined {
    return this.#known.get(trustId)?.profile;
  }

  /** Answers `tesseron/remember`. An automatic claim needs no code, and so no trust. */
  remember(pairing: Pairing, params: unknown): RememberResult | null {
    if (pairing.automatic) return null;
    if (pairing.trust) throw refused('This pairing is remembered already.');
    // An older owner of the port passes no extension on, and could not prove the trust later.
    if (!pairing.extensions.includes('remember')) {
      throw refused(
        "The gateway that holds the port is too old to remember. Update every agent's.",
      );
    }
    const { app, claimedBy: profile } = pairing;
    const program = this.#programs.get(profile.agent.id)?.program;
    if (!program) {
      throw refused(
        'This gateway remembers no app. Start it without --remember-days 0 or --no-auth.',
      );
    }
    const given = {
      id: randomBytes(16).toString('hex'),
      secret: randomId(32),
      forgetToken: randomId(),
      agent: profile.agent,
    };
    const place = readPlace(params, app);
    const { id: appId, origin } = app;
    const trust = { ...given, appId, origin, program, port: this.port(), createdAt: Date.now() };
    const seen = lastSeenOf(pairing, place.address);
    try {
      this.store.add(trust, seen);
    } catch (error) {
      this.log.warn(`Cannot remember "${appId}": ${messageOf(error)}. Check --state-dir.`);
      throw refused('The gateway cannot write to its state folder. Its log has the cause.');
    }
    pairing.trust = { trustId: trust.id, ...place };
    this.#known.set(trust.id, { trust, profile, seen });
    this.pairings.expectTrusts([...this.#known.keys()]);
    return { ...given, window: this.pairings.windowId };
  }

  /** Notes that the app has come or changed. The store hears of it within a second. */
  changed(pairing: Pairing): void {
    if (pairing.trust && pairing.connection) this.#unsaved.add(pairing);
  }

  /** Ends the pairing if its trust has gone from the store. */
  check({ trust }: Pairing): void {
    if (trust && !this.store.get(trust.trustId)) this.#look();
  }

  forget({ trust }: Pairing): void {
    const known = trust && this.#known.get(trust.trustId);
    if (!known) return;
    this.#forget(known.trust);
    this.#look();
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#ticker);
    this.#save();
  }

  #look(): void {
    if (this.#isClosed) return;
    this.#save();
    const stored = this.store.all().flatMap((trust) => this.#usable(trust) ?? []);
    const hasChanged =
      stored.length !== this.#known.size || stored.some(({ trust }) => !this.#known.has(trust.id));
    if (hasChanged) {
      this.#known.clear();
      for (const known of stored) this.#known.set(known.trust.id, known);
      this.pairings.expectTrusts([...this.#known.keys()]);
    }
    for (const pairing of this.pairings.all()) {
      const known = pairing.trust && this.#known.get(pairing.trust.trustId);
      if (pairing.trust && !known) pairing.dismiss('The agent has forgotten this app.');
      else if (known && Date.now() - known.seen.usedAt > HOUR_MS) this.changed(pairing);
    }
    this.#listAbsent(stored);
  }

  /** Nothing for another program's trust, or for one that it ends because it has expired. */
  #usable(trust: Trust): KnownTrust | undefined {
    const client = this.#programs.get(trust.agent.id);
    if (client?.program !== trust.program || trust.port !== this.port()) return undefined;
    const isFresh = (seen: LastSeen): boolean =>
      Date.now() - seen.usedAt < this.settings.rememberDays * 24 * HOUR_MS;
    const known = this.#known.get(trust.id);
    if (known && isFresh(known.seen)) return known;
    const seen = this.store.lastSeen(trust.id);
    if (seen && isFresh(seen)) return { trust, profile: client.profile, seen };
    if (seen) this.#forget(trust);
    return undefined;
  }

  /** Each app is listed once, however many browsers or users it is remembered for. */
  #listAbsent(stored: KnownTrust[]): void {
    const keyOf = ({ id, origin }: LastSeen['app']): string => `${id} ${origin}`;
    const latest = new Map<string, KnownTrust>();
    for (const known of stored) {
      const key = keyOf(known.seen.app);
      if (known.seen.usedAt >= (latest.get(key)?.seen.usedAt ?? 0)) latest.set(key, known);
    }
    for (const { app, isListed } of this.pairings.all()) if (isListed) latest.delete(keyOf(app));
    for (const { trust, profile, seen } of latest.values()) {
      this.pairings.addAbsent(seen, profile, {
        trustId: trust.id,
        address: seen.address,
        usedAt: seen.usedAt,
      });
    }
  }

  #save(): void {
    for (const pairing of this.#unsaved) {
      const known = pairing.trust && this.#known.get(pairing.trust.trustId);
      if (!known) continue;
      const seen = lastSeenOf(pairing, pairing.trust?.address);
      known.seen = isEmpty(seen.manifest) ? { ...known.seen, usedAt: seen.usedAt } : seen;
      this.store.update(known.trust.id, known.seen);
    }
    this.#unsaved.clear();
  }

  #forget(trust: Trust): void {
    try {
      this.store.forget(trust);
    } catch (error) {
      this.log.debug(`Cannot forget "${trust.appId}": ${messageOf(error)}`);
    }
  }
}
