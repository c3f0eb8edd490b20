import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PROTOCOL_VERSION } from '@tesseron/core';
import { isRecord, messageOf } from '@tesseron/core/internal';
import { secretPath } from '../helpers/secrets.js';
import { readHello } from '../protocol/hello.js';
import { optionalText } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import { readPrivateJson, writePrivateJson } from './private-json.js';
import type { LastSeen, Trust, TrustStore } from './trust.js';

type Fields = Record<string, unknown>;
type Part = 'trust' | 'seen' | 'forgotten';

/** Ids come from apps and become file names. */
const ID = /^[\da-f]{32}$/;

function readTrust(fields: Fields, id: string): Trust {
  const { secret, forgetToken, appId, origin, program, agent, port, createdAt } = fields;
  const { id: agentId, name } = isRecord(agent) ? agent : ({} as Fields);
  const texts = [secret, forgetToken, appId, origin, program, agentId, name];
  const isWhole =
    fields.id === id &&
    texts.every((text) => typeof text === 'string' && text) &&
    [port, createdAt].every(Number.isFinite);
  if (!isWhole) throw new Error('It is damaged.');
  return fields as unknown as Trust;
}

/**
 * Each trust has files of its own, so gateways need no lock and damage costs one app. The secret's
 * file is written once, so no late write can bring back what another gateway has forgotten.
 */
export class TrustFiles implements TrustStore {
  readonly #folder: string;
  readonly #settings: Settings;
  readonly #warn: (message: string) => void;
  readonly #read = new Map<string, Trust>();
  readonly #reported = new Set<string>();

  constructor(settings: Settings, warn: (message: string) => void) {
    this.#folder = secretPath('apps', settings.stateDir);
    this.#settings = settings;
    this.#warn = warn;
  }

  all(): Trust[] {
    const list = (): string[] => (existsSync(this.#folder) ? readdirSync(this.#folder) : []);
    const names = this.#attempt(this.#folder, list) ?? [];
    return names
      .filter((name) => name.endsWith('.trust.json'))
      .flatMap((name) => this.#trust(name.slice(0, -'.trust.json'.length)) ?? [])
      .sort((one, other) => one.createdAt - other.createdAt);
  }

  get(id: string): Trust | undefined {
    return ID.test(id) && existsSync(this.#path(id, 'trust')) ? this.#trust(id) : undefined;
  }

  lastSeen(id: string): LastSeen | undefined {
    return this.#load(id, 'seen', ({ app, manifest, extensions, address, usedAt }) => {
      if (!isRecord(manifest) || typeof usedAt !== 'number') throw new Error('It is damaged.');
      const hello = { ...manifest, app, extensions, protocolVersion: PROTOCOL_VERSION };
      return {
        ...readHello(hello, undefined, this.#settings),
        address: optionalText(address),
        usedAt,
      };
    });
  }

  add(trust: Trust, seen: LastSeen): void {
    writePrivateJson(this.#path(trust.id, 'seen'), seen);
    writePrivateJson(this.#path(trust.id, 'trust'), trust);
  }

  update(id: string, seen: LastSeen): void {
    const file = this.#path(id, 'seen');
    if (this.get(id)) this.#attempt(file, () => writePrivateJson(file, seen));
  }

  forget({ id, forgetToken }: Trust): void {
    try {
      writePrivateJson(this.#path(id, 'forgotten'), { forgetToken });
    } finally {
      // On a full disk too.
      this.#remove(id, ['trust', 'seen']);
    }
  }

  forgetTokenOf(id: string): string | undefined {
    return this.#load(id, 'forgotten', ({ forgetToken }) => optionalText(forgetToken));
  }

  erase(id: string): void {
    this.#remove(id, ['trust', 'seen', 'forgotten']);
  }

  #trust(id: string): Trust | undefined {
    const trust = this.#read.get(id) ?? this.#load(id, 'trust', (fields) => readTrust(fields, id));
    if (trust) this.#read.set(id, trust);
    return trust;
  }

  #load<Value>(id: string, part: Part, check: (fields: Fields) => Value): Value | undefined {
    if (!ID.test(id)) return undefined;
    const file = this.#path(id, part);
    return this.#attempt(file, () => {
      const fields = readPrivateJson(file);
      return fields && check(fields);
    });
  }

  #remove(id: string, parts: Part[]): void {
    this.#read.delete(id);
    for (const part of parts) rmSync(this.#path(id, part), { force: true });
  }

  #attempt<Value>(path: string, work: () => Value): Value | undefined {
    try {
      return work();
    } catch (error) {
      if (!this.#reported.has(path)) {
        this.#warn(`Left ${path} alone, so an app may need a new code: ${messageOf(error)}`);
      }
      this.#reported.add(path);
      return undefined;
    }
  }

  #path(id: string, part: Part): string {
    return join(this.#folder, `${id}.${part}.json`);
  }
}
