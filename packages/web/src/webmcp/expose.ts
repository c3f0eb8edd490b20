import type { TesseronClient } from '@tesseron/core';
import { type CallableApp, messageOf } from '@tesseron/core/internal';
import { tesseron } from '../client.js';
import { toTool } from './action-tool.js';
import { exposedNames, importedActions, inTurn, keepMirrored, type Mirror } from './mirror.js';
import type { ModelContext, Tool } from './model-context.js';

class Exposer implements Mirror {
  /** By tool name. `signature` changes when the tool has to be registered again. */
  readonly #copies = new Map<string, { signature: string; registration: AbortController }>();
  readonly #warned = new Set<string>();

  constructor(
    readonly context: ModelContext,
    readonly registry: CallableApp,
    readonly removed: AbortSignal,
  ) {}

  async update(): Promise<void> {
    if (!this.context.registerTool) return;
    const wanted = this.#wantedTools();
    for (const [name, { signature }] of this.#copies) {
      if (signature === wanted.get(name)?.signature) continue;
      this.#unregister(name);
      exposedNames.delete(name);
    }
    const missing = [...wanted.values()].filter(({ tool }) => !this.#copies.has(tool.name));
    await Promise.all(missing.map(({ tool, signature }) => this.#register(tool, signature)));
  }

  removeCopies(): void {
    for (const name of this.#copies.keys()) {
      this.#unregister(name);
      // A listing that is on its way may still hold the tool, and another client may take its name.
      inTurn(() => exposedNames.get(name) === this && exposedNames.delete(name));
    }
  }

  #wantedTools(): Map<string, { tool: Tool; signature: string }> {
    const { actions } = this.registry;
    const wanted = new Map<string, { tool: Tool; signature: string }>();
    for (const entry of actions.entries()) {
      if (importedActions.has(actions.require(entry.name))) continue;
      const tool = toTool(entry, this.registry);
      wanted.set(tool.name, { tool, signature: JSON.stringify(tool) });
    }
    return wanted;
  }

  async #register(tool: Tool, signature: string): Promise<void> {
    const { name } = tool;
    const registration = new AbortController();
    const abandon = (): void => registration.abort();
    this.removed.addEventListener('abort', abandon, { signal: registration.signal });
    try {
      await this.context.registerTool?.(tool, { signal: registration.signal });
      this.#copies.set(name, { signature, registration });
      if (this.removed.aborted) this.#unregister(name);
      else exposedNames.set(name, this);
    } catch (error) {
      abandon();
      if (this.removed.aborted || this.#warned.has(name)) return;
      this.#warned.add(name);
      console.warn(
        `[tesseron] WebMCP refused the tool "${name}": ${messageOf(error)}. If another tool has that name, rename one of them.`,
      );
    }
  }

  #unregister(name: string): void {
    this.#copies.get(name)?.registration.abort();
    this.#copies.delete(name);
    try {
      this.context.unregisterTool?.(name);
    } catch {
      // Builds that honour the signal too have removed it already.
    }
  }
}

/**
 * Offers the client's actions to the browser's own agents, as WebMCP tools. It needs no gateway,
 * and does nothing in a browser without WebMCP. Returns its remover.
 *
 * @example
 * tesseron.action('count').describe('Count the notes').handler(() => notes.length);
 * const stop = exposeToWebMcp();
 */
export function exposeToWebMcp(client: TesseronClient = tesseron): () => void {
  return keepMirrored(client, 'expose', Exposer);
}
