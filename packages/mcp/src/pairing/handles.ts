import { TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../helpers/advised-error.js';
import type { Pairing } from './pairing.js';
import type { PairingAdvice } from './pairing-advice.js';

/** The names by which an agent knows its apps: `shop`, then `shop_2` for a second live instance. */
export class Handles {
  readonly #owners = new Map<string, Pairing>();

  constructor(readonly advice: PairingAdvice) {}

  get(handle: string): Pairing | undefined {
    return this.#owners.get(handle);
  }

  /** An unclaimed app, another agent's app and no app at all get the same answer. */
  require(handle: string): Pairing {
    const pairing = this.get(handle);
    if (pairing) return pairing;
    throw new AdvisedError(
      TesseronErrorCode.Unauthorized,
      `No app with that app_id is paired. ${this.listed()}To pair one, ${this.advice.howToPair}.`,
    );
  }

  all(): Pairing[] {
    return [...this.#owners.values()];
  }

  /** For an error's text: a sentence that names them, or nothing if there are none. */
  listed(): string {
    const handles = [...this.#owners.keys()].slice(0, 50);
    return handles.length ? `Paired apps: ${handles.join(', ')}. ` : '';
  }

  /** The first name that is free or held by an instance that yields it. */
  choose(appId: string, yields: (owner: Pairing) => boolean): string {
    for (let number = 1; ; number++) {
      const handle = number === 1 ? appId : `${appId}_${number}`;
      const owner = this.#owners.get(handle);
      if (!owner || (owner.app.id === appId && yields(owner))) return handle;
    }
  }

  assign(pairing: Pairing): void {
    this.#owners.set(pairing.handle, pairing);
  }

  release(pairing: Pairing): void {
    if (this.#owners.get(pairing.handle) === pairing) this.#owners.delete(pairing.handle);
  }
}
