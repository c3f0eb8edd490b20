/** Runs the app's own callback, so that a throw in it cannot break the SDK's bookkeeping. */
export async function guarded<Value>(callback: () => Value): Promise<Awaited<Value> | undefined> {
  try {
    return await callback();
  } catch (error) {
    console.error('[tesseron]', error);
  }
}

/** An ordered collection whose `add` returns the remover. */
export class RemovableList<Item> {
  /** Replaced on each change, so a loop over it is never disturbed. */
  entries: readonly Item[] = [];

  /** One for each entry, so that an item which is added twice is removed one at a time. */
  #removers: readonly (() => void)[] = [];

  add(item: Item): () => void {
    const remove = (): void => {
      const at = this.#removers.indexOf(remove);
      const isOther = (_: unknown, index: number): boolean => index !== at;
      this.entries = this.entries.filter(isOther);
      this.#removers = this.#removers.filter(isOther);
    };
    this.entries = [...this.entries, item];
    this.#removers = [...this.#removers, remove];
    return remove;
  }
}

export class Emitter<Value = void> extends RemovableList<(value: Value) => unknown> {
  emit(value: Value): void {
    for (const listener of this.entries) void guarded(() => listener(value));
  }
}
