import type { ActionEntry, JsonSchema, PromptEntry } from '@tesseron/core/internal';
import { PICK, withFilesDescribed } from '@tesseron/core/internal/files';
import type { Logger } from '../helpers/log.js';
import type { Pairing } from '../pairing/pairing.js';
import { type ShapedInput, shapeInput, shapeToolInput } from '../schemas/input-schema.js';
import { shapeOutput } from '../schemas/output-schema.js';
import type { Settings } from '../settings/table.js';
import type { McpClient } from './clients/client.js';
import { canGivePaths, takesFiles } from './files/path-inputs.js';
import { bytesOf } from './message-size.js';

function howToGiveFile(takesPaths: boolean, takesText: boolean): string {
  if (takesText) return `${takesPaths ? 'a file:// URI or ' : ''}a data: URL.`;
  return `${takesPaths ? 'its path, ' : ''}"${PICK}" for the user to choose it, or a data: URL.`;
}

/** Shapes each schema once, when it is first needed, and warns of those beyond repair. */
export class ListedSchemas {
  readonly #inputs = new WeakMap<PromptEntry, ShapedInput>();
  /** For actions that take files, as a client that can give a path is shown them. */
  readonly #inputsWithPaths = new WeakMap<PromptEntry, ShapedInput>();
  readonly #outputs = new WeakMap<ActionEntry, JsonSchema | undefined>();
  readonly #settings: Settings;
  readonly #log: Logger;

  constructor(settings: Settings, log: Logger) {
    this.#settings = settings;
    this.#log = log;
  }

  ofAction(pairing: Pairing, action: ActionEntry, client: McpClient): ShapedInput {
    const { inputSchema: original } = action;
    if (!takesFiles(pairing, action)) return this.#input(pairing, action, shapeToolInput);
    const takesPaths = canGivePaths(client);
    const shape: typeof shapeInput = (schema, mode) => {
      if (schema !== original) return shapeToolInput(schema, mode);
      const described = withFilesDescribed(original, (takesText) =>
        howToGiveFile(takesPaths, takesText),
      );
      return { ...shapeToolInput(described, mode), original };
    };
    return this.#input(pairing, action, shape, takesPaths ? this.#inputsWithPaths : this.#inputs);
  }

  ofPrompt(pairing: Pairing, prompt: PromptEntry): ShapedInput {
    return this.#input(pairing, prompt, shapeInput);
  }

  #input(
    pairing: Pairing,
    entry: PromptEntry,
    shape: typeof shapeInput,
    cache = this.#inputs,
  ): ShapedInput {
    let shaped = cache.get(entry);
    if (shaped) return shaped;
    shaped = shape(entry.inputSchema, this.#settings.schemas);
    if (this.#isTooLarge(shaped.schema)) {
      const { schema } = shape(true, this.#settings.schemas);
      shaped = { original: shaped.original, schema, problem: 'it is too large' };
    }
    if (shaped.problem) this.#warn(pairing, entry, 'input', shaped.problem);
    cache.set(entry, shaped);
    return shaped;
  }

  /** Clients check results against it, so only an action that enforces its output has one. */
  output(pairing: Pairing, action: ActionEntry): JsonSchema | undefined {
    if (!action.strictOutput || action.outputSchema === undefined) return undefined;
    if (!this.#outputs.has(action)) {
      const shaped = shapeOutput(action.outputSchema, this.#settings.schemas);
      const usable = shaped && !this.#isTooLarge(shaped);
      if (!usable) this.#warn(pairing, action, 'output', 'clients could not use it');
      this.#outputs.set(action, usable ? shaped : undefined);
    }
    return this.#outputs.get(action);
  }

  #isTooLarge(schema: JsonSchema): boolean {
    return bytesOf(schema) > this.#settings.maxMessageBytes / 4;
  }

  #warn({ handle }: Pairing, { name }: PromptEntry, side: string, problem: string): void {
    this.#log.warn(
      `The ${side} schema of "${name}" in "${handle}" is not shown as given: ${problem}`,
    );
  }
}
