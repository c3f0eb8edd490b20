import type { Manifest } from '@tesseron/core/internal';
import { type LastSeen, type Logger, limitError, withoutRepeats } from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import { DAY_MS, type Settings } from '../settings/settings.js';
import { browserKeyOf } from './user-ids.js';

/** One user's part of what all may store in a day. */
const USER_SHARE = 0.05;
const MAX_APPS = 20;

type Stored = Omit<LastSeen, 'manifest'> & { manifestDigest: string };

const appsOf = (user: string): string => `apps:${user}`;

/** What was last seen of each user's apps. Users share a manifest, which is kept once. */
export class StoredApps {
  /** Each is in memory once, for as long as a grant in use holds it. */
  readonly #parsed = new Map<string, WeakRef<Manifest>>();
  readonly #collected = new FinalizationRegistry<string>((key) => {
    if (!this.#parsed.get(key)?.deref()) this.#parsed.delete(key);
  });
  readonly #warn: (message: string) => void;

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    log: Logger,
  ) {
    this.#warn = withoutRepeats(log.warn);
  }

  /** The one that was used last comes first. */
  async of(user: string): Promise<LastSeen[]> {
    const apps = await Promise.all(
      Object.values(await this.engine.fields(appsOf(user))).map(async (text) => {
        const { manifestDigest, ...seen } = fromRecord<Stored>(text);
        const manifest = await this.#manifest(manifestDigest);
        return manifest ? [{ ...seen, manifest }] : [];
      }),
    );
    return apps.flat().sort((one, other) => other.usedAt - one.usedAt);
  }

  /** An app that is past a limit works as any other, but is listed only while it is open. */
  async save(user: string, { manifest, ...seen }: LastSeen): Promise<void> {
    const { engine } = this;
    const { rememberMs } = this.settings;
    const field = `${seen.app.id} ${seen.app.origin}`;
    const text = toRecord({ manifest });
    const manifestDigest = digest(text);
    const saved = await engine.fields(appsOf(user));
    if (!saved[field] && Object.keys(saved).length >= MAX_APPS) return;
    const key = `manifest:${manifestDigest}`;
    if (!(await engine.prolong(key, rememberMs))) {
      if (!(await this.#hasRoom(user, text.length))) return;
      await engine.set(key, text, rememberMs);
    }
    await engine.setField(appsOf(user), field, toRecord({ ...seen, manifestDigest }), rememberMs);
  }

  async erase(user: string): Promise<void> {
    const fields = Object.keys(await this.engine.fields(appsOf(user)));
    await Promise.all(fields.map((field) => this.engine.deleteField(appsOf(user), field)));
  }

  async #manifest(manifestDigest: string): Promise<Manifest | undefined> {
    const parsed = (): Manifest | undefined => this.#parsed.get(manifestDigest)?.deref();
    const text = parsed() ? undefined : await this.engine.get(`manifest:${manifestDigest}`);
    if (!text || parsed()) return parsed();
    const { manifest } = fromRecord<{ manifest: Manifest }>(text);
    this.#parsed.set(manifestDigest, new WeakRef(manifest));
    this.#collected.register(manifest, manifestDigest);
    return manifest;
  }

  /** Anyone can become a user, and must neither fill the store nor use up signed-in users' room. */
  async #hasRoom(user: string, size: number): Promise<boolean> {
    const { maxStoredBytes } = this.settings;
    const spend = (whose: string): Promise<number> =>
      this.engine.count(`${LIVE}stored:${whose}`, size, DAY_MS);
    if ((await spend(user)) > maxStoredBytes * USER_SHARE) return false;
    if ((await spend(browserKeyOf(user) ? 'browsers' : 'subjects')) <= maxStoredBytes) return true;
    this.#warn(limitError('Too many new manifests today', 'maxStoredBytes', this.settings).message);
    return false;
  }
}
