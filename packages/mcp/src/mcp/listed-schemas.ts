import type { ActionEntry, JsonSchema, PromptEntry } from '@tesseron/core/internal';
import type { Logger } from '../helpers/log.js';
import type { Pairing } from '../pairing/pairing.js';
import { type ShapedInput, shapeInput, shapeToolInput } from '../schemas/input-schema.js';
import { shapeOutput } from '../schemas/output-schema.js';
import type { Settings } from '../settings/table.js';
import { bytesOf } from './message-size.js';

/** ListedSchemas each schema once, when it is first needed, and warns of those beyond repair. */
export class ListedSchemas {
  readonly #inputs = new WeakMap<PromptEntry, ShapedInput>();
  readonly #outputs = new WeakMap<ActionEntry, JsonSchema | undefined>();
  readonly #settings: Settings;
  readonly #log: Logger;

  constructor(settings: Settings, log: Logger) {
    this.#settings = settings;
    this.#log = log;
  }

  ofAction(pairing: Pairing, action: ActionEntry): ShapedInput {
    return this.#input(pairing, action, shapeToolInput);
  }

  ofPrompt(pairing: Pairing, prompt: PromptEntry): ShapedInput {
    return this.#input(pairing, prompt, shapeInput);
  }

  #input(pairing: Pairing, entry: PromptEntry, shape: typeof shapeInput): ShapedInput {
    let shaped = this.#inputs.get(entry);
    if (shaped) return shaped;
    shaped = shape(entry.inputSchema, this.#settings.schemas);
    if (this.#isTooLarge(shaped.schema)) {
      const { schema } = shape(true, this.#settings.schemas);
      shaped = { original: shaped.original, schema, problem: 'it is too large' };
    }
    if (shaped.problem) this.#warn(pairing, entry, 'input', shaped.problem);
    this.#inputs.set(entry, shaped);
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
