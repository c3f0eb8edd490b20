import type { Pairing } from '../pairing/pairing.js';
import { portableName } from '../schemas/names.js';

export interface Route {
  pairing: Pairing;
  /** The app's own name for it. */
  name: string;
}

/** The names under which an agent sees actions, or prompts. Routing never parses a name. */
export class NameTable {
  readonly #routes = new Map<string, Route>();
  readonly #shown = new Map<Pairing, Map<string, string>>();
  readonly #list: 'actions' | 'prompts';
  readonly #bare: boolean;
  readonly #reserved: readonly string[];

  constructor(list: 'actions' | 'prompts', bare: boolean, reserved: readonly string[] = []) {
    this.#list = list;
    this.#bare = bare;
    this.#reserved = reserved;
  }

  route(shownName: string): Route | undefined {
    return this.#routes.get(shownName);
  }

  shownName(pairing: Pairing, name: string): string {
    return this.#shown.get(pairing)?.get(name) ?? name;
  }

  /** An entry keeps its name for as long as the app offers it. */
  update(pairing: Pairing): void {
    const entries = pairing.hasHandle ? pairing.manifest.all(this.#list) : [];
    const offered = new Set(entries.map(({ name }) => name));
    const shown = this.#shown.get(pairing) ?? new Map<string, string>();
    for (const [name, shownName] of shown) {
      if (offered.has(name)) continue;
      shown.delete(name);
      this.#routes.delete(shownName);
    }
    const isTaken = (name: string): boolean =>
      this.#routes.has(name) || this.#reserved.includes(name);
    for (const name of offered) {
      if (shown.has(name)) continue;
      const shownName = portableName(this.#bare ? undefined : pairing.handle, name, isTaken);
      shown.set(name, shownName);
      this.#routes.set(shownName, { pairing, name });
    }
    if (shown.size) this.#shown.set(pairing, shown);
    else this.#shown.delete(pairing);
  }
}
