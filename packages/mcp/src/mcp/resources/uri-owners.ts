import { setBounded } from '../../helpers/bounded-map.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { Address } from './addresses.js';

export type ClashTest = (address: Address) => boolean;

/**
 * The custom addresses that each app has had. They stay its own for as long as it is paired, so a
 * view that unmounts leaves no gap for another app. A template owns all that starts as it does.
 */
export class UriOwners {
  readonly #owned = new Map<Pairing, Map<string, Address>>();
  readonly #maxEach: number;

  constructor(maxEach: number) {
    this.#maxEach = maxEach;
  }

  /** A test of whether an address could lead to something of an app other than this one. */
  clashesFor(pairing: Pairing): ClashTest {
    const others = [...this.#owned].flatMap(([owner, addresses]) =>
      owner === pairing ? [] : [...addresses.values()],
    );
    const uris = new Set(others.map(({ uri }) => uri));
    const templates = others.filter(({ template }) => template);
    return ({ uri, prefix, template }) =>
      uris.has(uri) ||
      templates.some((other) => prefix.startsWith(other.prefix)) ||
      (!!template && others.some((other) => other.prefix.startsWith(prefix)));
  }

  add(pairing: Pairing, address: Address): void {
    const addresses = this.#owned.get(pairing) ?? new Map<string, Address>();
    this.#owned.set(pairing, addresses);
    setBounded(addresses, address.uri, address, this.#maxEach);
  }

  release(pairing: Pairing): void {
    this.#owned.delete(pairing);
  }
}
