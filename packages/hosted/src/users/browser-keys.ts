import { randomBytes } from 'node:crypto';
import type { AppMetadata } from '@tesseron/core';
import type { BrowserKey } from '@tesseron/core/internal';
import { randomId, sameSecret } from '@tesseron/mcp/internal';
import type { Engine } from '../engine/engine.js';
import type { Keyring } from '../engine/keyring.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import type { Settings } from '../settings/settings.js';
import { browserUser } from './user-ids.js';

interface Stored {
  appId: string;
  origin: string;
  sealedSecret: string;
  forgetTokenDigest: string;
}

/** The keys of browsers whose app gives no user token. Each is good for one app id and origin. */
export class BrowserKeys {
  constructor(
    private readonly engine: Engine,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  async make({ id: appId, origin }: AppMetadata): Promise<BrowserKey> {
    const id = randomBytes(16).toString('hex');
    const key = { id, secret: randomId(32), forgetToken: randomId() };
    const stored: Stored = {
      appId,
      origin,
      sealedSecret: this.keyring.seal(key.secret),
      forgetTokenDigest: digest(key.forgetToken),
    };
    await this.engine.set(browserUser(id), toRecord(stored), this.settings.rememberMs);
    return key;
  }

  /** A use moves it to the newest key, so that an old one is soon needed by no record. */
  async secretOf(id: string, app: AppMetadata): Promise<string | undefined> {
    const text = await this.engine.get(browserUser(id));
    const stored = fromRecord<Stored>(text);
    if (stored?.appId !== app.id || stored.origin !== app.origin) return undefined;
    const secret = this.keyring.unseal(stored.sealedSecret);
    if (secret && !this.keyring.isCurrent(stored.sealedSecret)) {
      const resealed = toRecord({ ...stored, sealedSecret: this.keyring.seal(secret) });
      await this.engine.replace(browserUser(id), text, resealed, this.settings.rememberMs);
    }
    return secret;
  }

  async mayForget(id: string, forgetToken: string): Promise<boolean> {
    const stored = fromRecord<Stored>(await this.engine.get(browserUser(id)));
    return !!stored && sameSecret(digest(forgetToken), stored.forgetTokenDigest);
  }

  async erase(id: string): Promise<void> {
    await this.engine.take(browserUser(id));
  }
}
