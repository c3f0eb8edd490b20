import { TesseronErrorCode } from '../protocol/error-codes.js';
import { invalidParams, TesseronError } from '../protocol/errors.js';
import { Emitter } from './emitter.js';

/** The registered definitions of one kind, by name. */
export class Catalog<Definition extends { name: string }, Entry> {
  /** Fires once for all the changes of a tick. */
  readonly changed = new Emitter();
  readonly #items = new Map<string, { definition: Definition; entry: Entry }>();
  readonly #toEntry: (definition: Definition) => Entry;
  #dirty = false;

  constructor(
    readonly kind: 'action' | 'resource' | 'prompt',
    toEntry: (definition: Definition) => Entry,
  ) {
    this.#toEntry = toEntry;
  }

  /** Replaces any definition of that name. The remover never removes a later one. */
  set(definition: Definition): () => void {
    const { name } = definition;
    if (!name || typeof name !== 'string') throw invalidParams(`The ${this.kind} needs a name.`);
    const item = { definition, entry: this.#toEntry(definition) };
    this.#items.set(name, item);
    this.#touch();
    return () => {
      if (this.#items.get(name) === item) this.delete(name);
    };
  }

  delete(name: string): void {
    if (this.#items.delete(name)) this.#touch();
  }

  get(name: string): Definition | undefined {
    return this.#items.get(name)?.definition;
  }

  require(name: string): Definition {
    const definition = this.get(name);
    if (definition) return definition;
    throw new TesseronError(TesseronErrorCode.ActionNotFound, `No ${this.kind} named "${name}".`);
  }

  /** What the manifest says of each definition. */
  entries(): Entry[] {
    return Array.from(this.#items.values(), (item) => item.entry);
  }

  /** Reports waiting changes now, not at the end of the tick. */
  flush(): void {
    if (!this.#dirty) return;
    this.#dirty = false;
    this.changed.emit();
  }

  #touch(): void {
    if (!this.#dirty) queueMicrotask(() => this.flush());
    this.#dirty = true;
  }
}
