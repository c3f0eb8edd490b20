import { messageOf, type ResourceEntry } from '@tesseron/core/internal';
import type { Logger } from '../../helpers/log.js';
import type { Handles } from '../../pairing/handles.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { ResourceRef } from '../../pairing/subscriptions.js';
import type { Settings } from '../../settings/table.js';
import {
  type Address,
  defaultUri,
  fallbackAddress,
  homeOf,
  matchAddress,
  parseDefaultUri,
  requestedAddress,
} from './addresses.js';
import { type ClashTest, UriOwners } from './uri-owners.js';

export interface Located extends ResourceRef {
  pairing: Pairing;
}

interface Registration extends Address {
  pairing: Pairing;
  name: string;
  requested: string;
}

/** Two templates that differ only in their variables' names are one address. */
const keyOf = ({ uri }: Address): string => uri.replace(/\{([+#./?&]?)[^}]*\}/g, '{$1}');

/** Which app answers for which URI. The first to offer a URI keeps it. */
export class UriTable {
  readonly #fixed = new Map<string, Registration>();
  /** Oldest first, which decides between one app's templates that overlap. */
  readonly #templates = new Map<string, Registration>();
  readonly #custom = new Map<Pairing, Map<string, Registration>>();
  readonly #owners: UriOwners;
  readonly #handles: Handles;
  readonly #log: Logger;

  constructor(handles: Handles, settings: Settings, log: Logger) {
    // Room for a full list, and for as many again that the app no longer offers.
    this.#owners = new UriOwners(2 * settings.maxEntries);
    this.#handles = handles;
    this.#log = log;
  }

  addressOf(pairing: Pairing, name: string): Pick<Address, 'uri' | 'template'> {
    return this.#custom.get(pairing)?.get(name) ?? { uri: defaultUri(pairing.handle, name) };
  }

  locate(uri: string): Located | undefined {
    const fixed = this.#fixed.get(uri);
    if (fixed) return { pairing: fixed.pairing, name: fixed.name };
    const { handle = '', name = '' } = parseDefaultUri(uri) ?? {};
    const pairing = this.#handles.get(handle);
    if (pairing?.manifest.get('resources', name) && !this.addressOf(pairing, name).template) {
      return { pairing, name };
    }
    for (const registration of this.#templates.values()) {
      const variables = matchAddress(registration, uri);
      if (variables) return { pairing: registration.pairing, name: registration.name, variables };
    }
    return undefined;
  }

  update(pairing: Pairing): void {
    const custom = this.#custom.get(pairing) ?? new Map<string, Registration>();
    for (const [name, registration] of custom) {
      const entry = pairing.hasHandle ? pairing.manifest.get('resources', name) : undefined;
      if (entry?.uri === registration.requested) continue;
      custom.delete(name);
      const table = this.#tableFor(registration);
      if (table.get(keyOf(registration)) === registration) table.delete(keyOf(registration));
    }
    if (!pairing.hasHandle) this.#owners.release(pairing);
    let clashes: ClashTest | undefined;
    for (const entry of pairing.hasHandle ? pairing.manifest.all('resources') : []) {
      const { name, uri: requested } = entry;
      if (requested === undefined || custom.has(name)) continue;
      clashes ??= this.#owners.clashesFor(pairing);
      const address = this.#grant(pairing, entry, requested, clashes);
      const registration = { ...address, pairing, name, requested };
      custom.set(name, registration);
      this.#tableFor(registration).set(keyOf(registration), registration);
    }
    if (custom.size) this.#custom.set(pairing, custom);
    else this.#custom.delete(pairing);
  }

  #grant(pairing: Pairing, entry: ResourceEntry, requested: string, clashes: ClashTest): Address {
    try {
      const address = requestedAddress(pairing, requested);
      if (clashes(address)) throw new Error("it overlaps another app's");
      if (this.#tableFor(address).has(keyOf(address))) throw new Error('another resource has it');
      // An app's own tesseron:// addresses go with its name, and need no keeping.
      if (!address.uri.startsWith(homeOf(pairing.handle))) this.#owners.add(pairing, address);
      return address;
    } catch (error) {
      const address = fallbackAddress(pairing, entry);
      // Expected of a second instance, and a mistake of any other app.
      this.#log[pairing.handle === pairing.app.id ? 'warn' : 'debug'](
        `"${pairing.handle}" cannot use ${requested}: ${messageOf(error)}. It gets ${address.uri}.`,
      );
      return address;
    }
  }

  #tableFor({ template }: Address): Map<string, Registration> {
    return template ? this.#templates : this.#fixed;
  }
}
