import type { TesseronClient } from '../client.js';
import { REGISTRY } from '../declarations.js';
import { guarded } from '../helpers/emitter.js';
import { sharedAcrossCopies } from '../protocol/across-copies.js';
import type { JsonSchema } from '../protocol/wire.js';
import type { ActionContext } from '../registry/action-context.js';
import { Builder } from '../registry/builders.js';
import type { ActionDefinition, ActionHandler } from '../registry/definitions.js';
import { toActionEntry } from '../registry/manifest.js';
import { Binding } from './binding.js';
import type { ActionOptions } from './options.js';

/** A render that is suspended may never commit, and must not hold a result for ever. */
const LONGEST_RENDER_WAIT_MS = 1000;

/** For each client, the render of what the last handler did as it started. */
const pendingRenders = sharedAcrossCopies(
  'pendingRenders',
  () => new WeakMap<TesseronClient, Promise<void>>(),
);

/** An action from an options object, whose result follows the render of what its handler did. */
export class ActionBinding<Input, Output> extends Binding<
  ActionOptions<Input, Output>,
  ActionDefinition
> {
  readonly #client: TesseronClient;
  readonly #rendered: () => unknown;
  #latest: { name: string; handler: ActionHandler<Input> } | undefined;

  /** `rendered` resolves once the framework has committed every update made before its call. */
  constructor(client: TesseronClient, rendered: () => unknown) {
    const { actions, schemas } = client[REGISTRY];
    super(actions, (action) => toActionEntry(action, schemas.deriveQuietly));
    this.#client = client;
    this.#rendered = rendered;
  }

  protected define(name: string, options: ActionOptions<Input, Output>): ActionDefinition {
    const { description, input, output, strictOutput, annotations, timeoutMs, handler } = options;
    // The builder's steps refuse bad values, so that both ways to register give the same errors.
    const checks = new Builder(name, () => {});
    if (input) checks.input(input);
    if (output) checks.output(output);
    if (timeoutMs !== undefined) checks.timeout({ ms: timeoutMs });

    // One holder for each name, so that a waiting call never runs another action's handler.
    const latest = this.#latest?.name === name ? this.#latest : { name, handler };
    latest.handler = handler;
    this.#latest = latest;
    return {
      name,
      description,
      inputSchema: input,
      inputJsonSchema: options.inputJsonSchema as JsonSchema | undefined,
      outputSchema: output,
      outputJsonSchema: options.outputJsonSchema as JsonSchema | undefined,
      strictOutput,
      annotations,
      timeoutMs,
      handler: (value, ctx) => this.#run(async () => latest.handler(value as Input, ctx), ctx),
    };
  }

  async #run(handle: () => Promise<unknown>, ctx: ActionContext): Promise<unknown> {
    const client = this.#client;
    // Agents send calls in parallel. Like clicks, each must see the render of the one before.
    while (pendingRenders.has(client)) {
      await pendingRenders.get(client);
      if (ctx.signal.aborted) throw ctx.signal.reason;
    }
    const result = handle();
    pendingRenders.set(
      client,
      this.#awaitRender().then(() => void pendingRenders.delete(client)),
    );
    try {
      return await result;
    } finally {
      await this.#awaitRender();
    }
  }

  #awaitRender(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, LONGEST_RENDER_WAIT_MS);
      void guarded(this.#rendered).then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }
}
