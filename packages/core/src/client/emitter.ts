/** Runs the app's own callback, so that a throw in it cannot break the SDK's bookkeeping. */
export async function guarded(callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch (error) {
    console.error('[tesseron]', error);
  }
}

/** An ordered collection. The same item may be added twice, and each remover takes out its own. */
export class Roster<Item> {
  /** Replaced on each change, so a loop over it is never disturbed. */
  entries: readonly { item: Item }[] = [];

  add(item: Item): () => void {
    const entry = { item };
    this.entries = [...this.entries, entry];
    return () => {
      this.entries = this.entries.filter((other) => other !== entry);
    };
  }
}

export class Emitter<Value = void> extends Roster<(value: Value) => unknown> {
  emit(value: Value): void {
    for (const { item: listener } of this.entries) void guarded(() => listener(value));
  }
}
