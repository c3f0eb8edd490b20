import { Emitter } from '../helpers/emitter.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { invalidParams, TesseronError } from '../protocol/errors.js';

type Kind = 'action' | 'resource' | 'prompt';

/** The registered definitions of one kind, by name. */
export interface Catalog<Definition, Entry> {
  /** Fires once for all the changes of a tick. */
  readonly changed: Emitter;
  /** Replaces any definition of that name. */
  set(definition: Definition): void;
  delete(name: string): void;
  get(name: string): Definition | undefined;
  require(name: string): Definition;
  /** What the manifest says of each definition. */
  entries(): Entry[];
  entry(name: string): Entry | undefined;
  /** Has every entry made anew. */
  refresh(): void;
}

export function createCatalog<Definition extends { name: string }, Entry>(
  kind: Kind,
  toEntry: (definition: Definition) => Entry,
): Catalog<Definition, Entry> {
  // An entry is made when first wanted, by when the app has said how to convert its schemas.
  const items = new Map<string, { definition: Definition; entry?: Entry }>();
  const changed = new Emitter();
  let pending = false;

  const checked = (name: string): string => {
    if (name && typeof name === 'string') return name;
    throw invalidParams(`The ${kind} needs a name.`);
  };

  // A microtask, so what a handler registers goes out before that handler's result.
  const touch = (): void => {
    if (pending) return;
    pending = true;
    void Promise.resolve().then(() => {
      pending = false;
      changed.emit();
    });
  };

  const entry = (name: string): Entry | undefined => {
    const item = items.get(name);
    if (item) item.entry ??= toEntry(item.definition);
    return item?.entry;
  };

  return {
    changed,
    set(definition) {
      items.set(checked(definition.name), { definition });
      touch();
    },
    delete(name) {
      if (items.delete(name)) touch();
    },
    get: (name) => items.get(name)?.definition,
    require(name) {
      const item = items.get(checked(name));
      if (item) return item.definition;
      throw new TesseronError(TesseronErrorCode.ActionNotFound, `No ${kind} named "${name}".`);
    },
    entries: () => Array.from(items.keys(), (name) => entry(name) as Entry),
    entry,
    refresh() {
      for (const item of items.values()) item.entry = undefined;
      if (items.size) touch();
    },
  };
}
