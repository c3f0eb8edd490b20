/** Runs the app's own callback, so that a throw in it cannot break the SDK's bookkeeping. */
export async function guarded<Value>(callback: () => Value): Promise<Awaited<Value> | undefined> {
  try {
    return await callback();
  } catch (error) {
    console.error('[tesseron]', error);
  }
}

/** An ordered collection whose `add` returns the remover. */
export class Roster<Item> {
  /** Replaced on each change, so a loop over it is never disturbed. */
  entries: readonly Item[] = [];

  add(item: Item): () => void {
    this.entries = [...this.entries, item];
    return () => {
      this.entries = this.entries.filter((other) => other !== item);
    };
  }
}

export class Emitter<Value = void> extends Roster<(value: Value) => unknown> {
  emit(value: Value): void {
    for (const listener of this.entries) void guarded(() => listener(value));
  }
}
