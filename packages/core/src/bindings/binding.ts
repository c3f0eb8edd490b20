import { sharedAcrossCopies } from '../protocol/across-copies.js';
import { messageOf } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type { Catalog } from '../registry/catalog.js';

/** For each name, how each mounted binding that wants it takes it, newest last. */
type Contenders = Map<string, (() => void)[]>;

const contenders = sharedAcrossCopies('contenders', () => new WeakMap<object, Contenders>());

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
  readonly #contenders: Contenders;
  readonly #takeBack = (): void => this.#take(this.#held as Definition);
  #mounted = false;
  #wanted: Definition | undefined;
  #held: Definition | undefined;
  #entryText = '';
  #fault = '';

  constructor(catalog: Catalog<Definition, unknown>, toEntry: (definition: Definition) => unknown) {
    this.#catalog = catalog;
    this.#toEntry = toEntry;
    this.#contenders = contenders.get(catalog) ?? new Map();
    contenders.set(catalog, this.#contenders);
  }

  update(name: string, options: Options): void {
    const { enabled = true } = options;
    this.#want(name, () => (enabled ? this.define(name, options) : undefined));
  }

  /** Registers the definition until the returned function is called. It can be mounted again. */
  mount(): () => void {
    this.#mounted = true;
    this.#want(this.#wanted?.name, () => this.#wanted);
    return () => {
      this.#mounted = false;
      this.#sync();
    };
  }

  /** Must set every key, even to `undefined`, because the result is copied over the last one. */
  protected abstract define(name: string, options: Options): Definition;

  /** Runs when this binding has taken a name. */
  protected registered(): void {}

  /** A bad declaration is reported and left out. Thrown, it would unmount the whole app. */
  #want(name: string | undefined, define: () => Definition | undefined): void {
    try {
      this.#wanted = define();
      this.#sync();
    } catch (error) {
      this.#wanted = undefined;
      this.#sync();
      const fault = `[tesseron] "${name}" is left out. ${messageOf(error)}`;
      if (fault !== this.#fault) console.error(fault);
      this.#fault = fault;
    }
  }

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
      this.#contenders.set(name, [...(this.#contenders.get(name) ?? []), this.#takeBack]);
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
    const others = this.#contenders.get(name)?.filter((other) => other !== this.#takeBack) ?? [];
    const heir = others.at(-1);
    if (heir) this.#contenders.set(name, others);
    else this.#contenders.delete(name);

    if (this.#catalog.get(name) !== held) return;
    if (heir) heir();
    else this.#catalog.delete(name);
  }
}
