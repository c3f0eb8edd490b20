import type { Manifest } from '@tesseron/core/internal';
import { LIST_NAMES, type ListName } from '../protocol/manifest.js';

type Entry<List extends ListName> = Manifest[List][number];

interface Listing {
  entries: Map<string, Entry<ListName>>;
  /** Still listed, though the app has not registered them again since it resumed. */
  lingering: Set<string>;
}

const emptyListing = (): Listing => ({ entries: new Map(), lingering: new Set() });

/**
 * What an app offers. A reloaded page registers its actions one view at a time, so the old ones
 * linger for a while and the agent's lists do not flicker.
 */
export class AppManifest {
  readonly #lists: Record<ListName, Listing> = {
    actions: emptyListing(),
    resources: emptyListing(),
    prompts: emptyListing(),
  };
  readonly #onChange: (list: ListName) => void;

  constructor(manifest: Manifest, onChange: (list: ListName) => void) {
    this.#onChange = onChange;
    for (const list of LIST_NAMES) {
      for (const entry of manifest[list]) this.#lists[list].entries.set(entry.name, entry);
    }
  }

  all<List extends ListName>(list: List): Entry<List>[] {
    return [...this.#lists[list].entries.values()] as Entry<List>[];
  }

  get<List extends ListName>(list: List, name: string): Entry<List> | undefined {
    return this.#lists[list].entries.get(name) as Entry<List> | undefined;
  }

  /** Without what only lingers. */
  registered(): Manifest {
    const of = <List extends ListName>(list: List): Entry<List>[] =>
      this.all(list).filter(({ name }) => this.isRegistered(list, name));
    return {
      actions: of('actions'),
      resources: of('resources'),
      prompts: of('prompts'),
    } as Manifest;
  }

  isRegistered(list: ListName, name: string): boolean {
    const { entries, lingering } = this.#lists[list];
    return entries.has(name) && !lingering.has(name);
  }

  replace(list: ListName, registered: Entry<ListName>[]): void {
    const listing = this.#lists[list];
    const { entries: before, lingering } = listing;
    const after = new Map<string, Entry<ListName>>();
    let changed = false;
    for (const entry of registered) {
      const old = before.get(entry.name);
      const same = old !== undefined && JSON.stringify(old) === JSON.stringify(entry);
      // An unchanged entry stays the same object, so what was worked out from it stays cached.
      after.set(entry.name, same ? old : entry);
      changed ||= !same;
      lingering.delete(entry.name);
    }
    for (const [name, entry] of before) if (lingering.has(name)) after.set(name, entry);
    listing.entries = after;
    if (changed || after.size !== before.size) this.#onChange(list);
  }

  resume(manifest: Manifest, maxEntries: number): void {
    for (const list of LIST_NAMES) {
      // Bounded, or an app could grow its lists by resuming with new names again and again.
      const names = [...this.#lists[list].entries.keys()].slice(0, maxEntries);
      this.#lists[list].lingering = new Set(names);
      this.replace(list, manifest[list]);
    }
  }

  dropLingering(): void {
    for (const list of LIST_NAMES) {
      const { entries, lingering } = this.#lists[list];
      if (!lingering.size) continue;
      for (const name of lingering) entries.delete(name);
      lingering.clear();
      this.#onChange(list);
    }
  }
}
