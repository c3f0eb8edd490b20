import { Emitter } from '@tesseron/core/internal';
import { listSome } from '../../helpers/clip.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { McpClient } from '../clients/client.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { bytesOf } from '../message-size.js';
import { describeAction, namesWithin } from './built-in/action-descriptions.js';

type Names = ReadonlySet<string>;

const MAX_SCHEMA_BYTES = 2000;
const MAX_NAME_BYTES = 600;

/** Tells a model, in a result, which actions have come and gone. */
export class ActionChanges {
  /** Fires when any app's actions change. */
  readonly changed = new Emitter();
  readonly #current = new WeakMap<Pairing, Names>();
  /** For clients that ignore list changes, by their name: the actions that they last heard of. */
  readonly #told = new WeakMap<Pairing, Map<string, Names>>();

  constructor(private readonly schemas: ListedSchemas) {}

  listChanged(pairing: Pairing): void {
    this.#current.delete(pairing);
    this.changed.emit();
  }

  /** The same set for as long as the list stays the same. */
  namesOf(pairing: Pairing): Names {
    const names =
      this.#current.get(pairing) ??
      new Set(pairing.manifest.all('actions').map(({ name }) => name));
    this.#current.set(pairing, names);
    return names;
  }

  markTold(pairing: Pairing, client: McpClient): void {
    if (client.known?.followsListChanges !== false) return;
    const told = this.#told.get(pairing) ?? new Map<string, Names>();
    this.#told.set(pairing, told.set(client.profile.agent.id, this.namesOf(pairing)));
  }

  /**
   * Every client is told after a navigation. One that ignores list changes is always told, of all
   * since it last heard, because a page often renders only after the result has gone.
   */
  noteFor(
    pairing: Pairing,
    client: McpClient,
    atStart: Names,
    navigated: boolean,
  ): string | undefined {
    if (!pairing.isListed || (!navigated && client.known?.followsListChanges !== false))
      return undefined;
    const before = this.#told.get(pairing)?.get(client.profile.agent.id) ?? atStart;
    const now = this.namesOf(pairing);
    this.markTold(pairing, client);
    if (before === now) return undefined;
    const removed = [...before].filter((name) => !now.has(name));
    const added = pairing.manifest.all('actions').filter(({ name }) => !before.has(name));
    if (!removed.length && !added.length) return undefined;

    const lines = [`The actions of "${pairing.handle}" have changed.`];
    if (removed.length) lines.push(`Removed: ${inWords(removed)}.`);
    if (added.length) {
      const described = added.map((action) =>
        describeAction(action, this.schemas.ofAction(pairing, action, client), client),
      );
      lines.push(
        bytesOf(described) <= MAX_SCHEMA_BYTES
          ? `Added: ${JSON.stringify(described)}`
          : `Added: ${inWords(added.map(({ name }) => name))}. tesseron__list_actions gives their schemas.`,
      );
    }
    return lines.join('\n');
  }
}

const inWords = (names: string[]): string =>
  listSome(names, namesWithin(names, MAX_NAME_BYTES).length, (name) => JSON.stringify(name));
