import type { ActionDefinition, TesseronClient } from '@tesseron/core';
import type { CallableApp } from '@tesseron/core/internal';
import { tesseron } from '../client.js';
import { exposedNames, importedActions, keepMirrored, type Mirror } from './mirror.js';
import type { ModelContext } from './model-context.js';
import { toAction } from './tool-action.js';

class Importer implements Mirror {
  readonly #copies = new Map<string, { action: ActionDefinition; remove(): void }>();

  constructor(
    readonly context: ModelContext,
    readonly registry: CallableApp,
    readonly removed: AbortSignal,
  ) {}

  async update(): Promise<void> {
    const { context } = this;
    const { actions } = this.registry;
    if (!context.getTools || !context.executeTool) return;
    const tools = await context.getTools();
    if (this.removed.aborted) return;

    // The browser lists the tools of other frames too, and those are not this app's to give away.
    const wanted = new Map(
      tools
        .filter((tool) => (tool.window ?? window) === window && !exposedNames.has(tool.name))
        .map((tool) => [tool.name, toAction(tool, context)]),
    );
    for (const [name, { action, remove }] of this.#copies) {
      const isCurrent = JSON.stringify(action) === JSON.stringify(wanted.get(name));
      if (isCurrent && actions.get(name) === action) continue;
      remove();
      this.#copies.delete(name);
    }
    for (const [name, action] of wanted) {
      if (actions.get(name)) continue;
      importedActions.add(action);
      actions.set(action);
      const remove = (): void => {
        if (actions.get(name) === action) actions.delete(name);
      };
      this.#copies.set(name, { action, remove });
    }
  }

  removeCopies(): void {
    for (const { remove } of this.#copies.values()) remove();
  }
}

/**
 * Offers the page's WebMCP tools, declarative forms included, to the paired agent as actions. The
 * app's own action of the same name always wins. It does nothing in a browser without WebMCP.
 * Returns its remover.
 *
 * @example
 * tesseron.app({ id: 'travel', name: 'Travel' });
 * const stop = importFromWebMcp();
 */
export function importFromWebMcp(client: TesseronClient = tesseron): () => void {
  return keepMirrored(client, 'import', Importer);
}
