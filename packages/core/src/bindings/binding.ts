import { toJsonText } from '../protocol/json.js';
import type { Catalog } from '../registry/catalog.js';

/** For each catalog and name, the mounted bindings that want it, newest last. */
const contenders = new WeakMap<object, unknown>();

/**
 * Keeps one definition in a catalog in step with a component. An adapter makes it once, calls
 * `update()` whenever the options may have changed, and calls `mount()` only in a browser.
 */
export abstract class Binding<
  Options extends { enabled?: boolean },
  Definition extends { name: string },
> {
  readonly #catalog: Catalog<Definition, unknown>;
  readonly #toEntry: (definition: Definition) => unknown;
  readonly #contenders: Map<string, this[]>;
  #mounted = false;
  #wanted: Definition | undefined;
  #held: Definition | undefined;
  #entryText = '';

  constructor(catalog: Catalog<Definition, unknown>, toEntry: (definition: Definition) => unknown) {
    this.#catalog = catalog;
    this.#toEntry = toEntry;
    this.#contenders = (contenders.get(catalog) ?? new Map()) as Map<string, this[]>;
    contenders.set(catalog, this.#contenders);
  }

  update(name: string, options: Options): void {
    const { enabled = true } = options;
    this.#wanted = enabled ? this.define(name, options) : undefined;
    this.#sync();
  }

  /** Registers the definition until the returned function is called. It can be mounted again. */
  mount(): () => void {
    this.#mounted = true;
    this.#sync();
    return () => {
      this.#mounted = false;
      this.#sync();
    };
  }

  /** Must set every key, even to `undefined`, because the result is copied over the last one. */
  protected abstract define(name: string, options: Options): Definition;

  /** Runs when this binding has taken a name. */
  protected registered(): void {}

  #sync(): void {
    const wanted = this.#mounted ? this.#wanted : undefined;
    if (this.#held && this.#held.name !== wanted?.name) this.#withdraw(this.#held);
    if (!wanted) return;

    const { name } = wanted;
    const entryText = toJsonText(this.#toEntry(wanted));
    if (this.#held) {
      // In place, so that a new handler or inline schema wakes nothing that watches the catalog.
      Object.assign(this.#held, wanted);
      const isCurrent = this.#catalog.get(name) === this.#held;
      if (isCurrent && entryText !== this.#entryText) this.#catalog.set(this.#held);
    } else {
      this.#take(wanted);
      this.#contenders.set(name, [...(this.#contenders.get(name) ?? []), this]);
    }
    this.#entryText = entryText;
  }

  #take(definition: Definition): void {
    this.#catalog.set(definition);
    this.#held = definition;
    this.registered();
  }

  #withdraw(held: Definition): void {
    const { name } = held;
    this.#held = undefined;
    const others = this.#contenders.get(name)?.filter((other) => other !== this) ?? [];
    const heir = others.at(-1);
    if (heir) this.#contenders.set(name, others);
    else this.#contenders.delete(name);

    if (this.#catalog.get(name) !== held) return;
    if (heir) heir.#take(heir.#held as Definition);
    else this.#catalog.delete(name);
  }
}
