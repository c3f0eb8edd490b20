import type { Manifest } from '@tesseron/core/internal';
import { type LastSeen, type Logger, limitError, withoutRepeats } from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import { DAY_MS, type Settings } from '../settings/settings.js';

/** One user's part of what all may store in a day. */
const USER_SHARE = 0.05;
const MAX_APPS = 20;

type Stored = Omit<LastSeen, 'manifest'> & { manifestDigest: string };

const appsOf = (user: string): string => `apps:${user}`;

/** What was last seen of each user's apps. Users share a manifest, which is kept once. */
export class StoredApps {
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
        const stored = await this.engine.get(`manifest:${manifestDigest}`);
        return stored ? [{ ...seen, ...fromRecord<{ manifest: Manifest }>(stored) }] : [];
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

  /** Anyone can become a user, and must not fill the store. */
  async #hasRoom(user: string, size: number): Promise<boolean> {
    const { maxStoredBytes } = this.settings;
    const spend = (whose: string): Promise<number> =>
      this.engine.count(`${LIVE}stored:${whose}`, size, DAY_MS);
    if ((await spend(user)) > maxStoredBytes * USER_SHARE) return false;
    if ((await spend('all')) <= maxStoredBytes) return true;
    this.#warn(limitError('Too many new manifests today', 'maxStoredBytes', this.settings).message);
    return false;
  }
}
