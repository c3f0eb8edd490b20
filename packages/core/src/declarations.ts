import type { ClientRegistry } from './connection/client-registry.js';
import { host } from './helpers/host.js';
import { assertAppId } from './protocol/app-id.js';
import type { AppMetadata } from './protocol/wire.js';
import type { AskHandler } from './registry/action-context.js';
import {
  type ActionBuilder,
  Builder,
  type PromptBuilder,
  type ResourceBuilder,
} from './registry/builders.js';
import type { Middleware } from './registry/definitions.js';
import type { AskOptions } from './registry/registry.js';
import type { SchemaConverter } from './schema/json-schema.js';

export type AppInfo = Omit<AppMetadata, 'origin'> & { origin?: string };

export const REGISTRY: unique symbol = Symbol.for('tesseron.registry');

/** The half of a client that says what the app offers. */
export abstract class Declarations {
  abstract readonly [REGISTRY]: ClientRegistry;

  /** Names the app. Call it before `connect()`. */
  app(info: AppInfo): this {
    assertAppId(info.id);
    const origin = info.origin ?? host.location?.origin ?? `app://${info.id}`;
    this[REGISTRY].app = { ...info, origin };
    this[REGISTRY].named.emit();
    return this;
  }

  /**
   * @example
   * tesseron.action('add').input(z.object({ title: z.string() })).handler(({ title }) => add(title));
   */
  action(name: string): ActionBuilder {
    return new Builder(name, this[REGISTRY].actions.set);
  }

  /**
   * @example
   * tesseron.resource('todos').read(() => store.get()).subscribe((emit) => store.subscribe(emit));
   */
  resource(name: string): ResourceBuilder {
    return new Builder(name, this[REGISTRY].resources.set);
  }

  /**
   * @example
   * tesseron.prompt('plan').describe('Plan my day').handler(() => 'Read my todos and plan my day.');
   */
  prompt(name: string): PromptBuilder {
    return new Builder(name, this[REGISTRY].prompts.set);
  }

  removeAction(name: string): void {
    this[REGISTRY].actions.delete(name);
  }

  removeResource(name: string): void {
    this[REGISTRY].resources.delete(name);
  }

  removePrompt(name: string): void {
    this[REGISTRY].prompts.delete(name);
  }

  /**
   * Adds a middleware around every action. Returns its remover.
   *
   * @example
   * tesseron.use((call, next) => (call.annotations.readOnly || signedIn() ? next() : 'Sign in.'));
   */
  use(middleware: Middleware): () => void {
    return this[REGISTRY].middleware.add(middleware);
  }

  /**
   * Lets the app ask the person itself when the agent's client cannot, or always. Returns its
   * remover.
   *
   * @example
   * tesseron.askWith(({ kind, question, signal }) => kind === 'confirm' && showDialog(question, signal));
   */
  askWith(handler: AskHandler, options?: AskOptions): () => void {
    return this[REGISTRY].askers.add({ handler, ...options });
  }

  /**
   * Gives JSON Schema for every schema that derives none, whether declared before or after.
   *
   * @example
   * tesseron.convertSchemasWith((schema) => zodToJsonSchema(schema));
   */
  convertSchemasWith(convert: SchemaConverter): this {
    this[REGISTRY].schemas.convertWith(convert);
    return this;
  }
}
