import { generateKeyPairSync, type JsonWebKey } from 'node:crypto';
import { type Logger, randomId, UsageError } from '@tesseron/mcp/internal';
import { DAY_MS, type Settings } from '../settings/settings.js';
import type { Engine } from './engine.js';
import { fromRecord, toRecord } from './records.js';
import { seal, unseal } from './sealing.js';

const FOR_GOOD_MS = 36_500 * DAY_MS;

/** What the authorization server signs with. Every node has the same. */
export interface ServerSecrets {
  cookieKey: string;
  signingKey: JsonWebKey;
}

/** Nodes that start together agree on one value. */
async function storedOnce(engine: Engine, key: string, make: () => object): Promise<string> {
  const stored = await engine.get(key);
  if (stored) return stored;
  await engine.replace(key, undefined, toRecord(make()), FOR_GOOD_MS);
  return storedOnce(engine, key, make);
}

function newSecrets(): ServerSecrets {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return { cookieKey: randomId(32), signingKey: privateKey.export({ format: 'jwk' }) };
}

/** The operator's keys. The first encrypts, and each is tried to decrypt. */
export class Keyring {
  private constructor(private readonly keys: string[]) {}

  /** With no `--keys`, one is made and kept beside the records. It stays good for reading later. */
  static async open(engine: Engine, { keys, redisUrl }: Settings, log: Logger): Promise<Keyring> {
    if (!keys.length && redisUrl) {
      log.warn("With no --keys, a copy of Redis's data holds the key to its secrets. Set --keys.");
    }
    const made = keys.length
      ? await engine.get('default-key')
      : await storedOnce(engine, 'default-key', () => ({ key: randomId(32) }));
    return new Keyring(made ? [...keys, fromRecord<{ key: string }>(made).key] : keys);
  }

  seal(text: string): string {
    return seal(text, `${this.keys[0]}`);
  }

  unseal(sealed: string): string | undefined {
    return this.keys.map((key) => unseal(sealed, key)).find((text) => text !== undefined);
  }

  isCurrent(sealed: string): boolean {
    return unseal(sealed, `${this.keys[0]}`) !== undefined;
  }

  /** Also shows, before any user is refused, that this node has a key to what is stored. */
  async serverSecrets(engine: Engine): Promise<ServerSecrets> {
    const sealed = (text: string): object => ({ sealed: this.seal(text) });
    const stored = await storedOnce(engine, 'secrets', () => sealed(JSON.stringify(newSecrets())));
    const text = this.unseal(fromRecord<{ sealed: string }>(stored).sealed);
    if (!text) throw new UsageError('No key opens what is stored. Add the earlier one to --keys.');
    await engine.replace('secrets', stored, toRecord(sealed(text)), FOR_GOOD_MS);
    return JSON.parse(text);
  }
}
