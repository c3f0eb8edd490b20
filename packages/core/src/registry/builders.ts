import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Content } from '../content/encoding.js';
import { invalidParams } from '../protocol/errors.js';
import type { ActionAnnotations } from '../protocol/wire.js';
import { assertStandardSchema } from '../schema/standard-schema.js';
import type {
  ActionDefinition,
  ActionHandler,
  PromptDefinition,
  ResourceDefinition,
  ResourceReader,
  ResourceSubscriber,
} from './definitions.js';

export interface TimeoutOptions {
  ms: number;
}

type InputOf<Schema extends StandardSchemaV1> = StandardSchemaV1.InferInput<Schema>;
type OutputOf<Schema extends StandardSchemaV1> = StandardSchemaV1.InferOutput<Schema>;

export interface ActionBuilder<Input = unknown, Output = unknown> {
  describe(text: string): this;
  /** Validates and types the handler's argument. JSON Schema is derived unless it is given. */
  input<Schema extends StandardSchemaV1>(
    schema: Schema,
    jsonSchema?: object,
  ): ActionBuilder<OutputOf<Schema>, Output>;
  /** Types and documents the result. Only `strictOutput()` enforces it. */
  output<Schema extends StandardSchemaV1>(
    schema: Schema,
    jsonSchema?: object,
  ): ActionBuilder<Input, InputOf<Schema>>;
  strictOutput(): this;
  annotate(annotations: ActionAnnotations): this;
  /** The default is 60 000 ms. The clock stops while a person is being asked. */
  timeout(options: TimeoutOptions): this;
  /** Registers the action. */
  handler<Result extends Output | Content | Blob = Output>(
    handler: ActionHandler<Input, Result>,
  ): ActionDefinition<Input, Result>;
}

export interface ResourceBuilder<Value = unknown> {
  describe(text: string): this;
  output<Schema extends StandardSchemaV1>(
    schema: Schema,
    jsonSchema?: object,
  ): ResourceBuilder<InputOf<Schema>>;
  /** Another URI, or a template such as `shop://orders/{id}` whose variables go to the reader. */
  uri(uriOrTemplate: string): this;
  mimeType(type: string): this;
  /** Registers the resource. */
  read(reader: ResourceReader<Value>): this;
  /** Registers the resource. The subscriber returns its clean-up. */
  subscribe(subscriber: ResourceSubscriber<Value>): this;
}

export interface PromptBuilder<Input = unknown> {
  describe(text: string): this;
  input<Schema extends StandardSchemaV1>(
    schema: Schema,
    jsonSchema?: object,
  ): PromptBuilder<OutputOf<Schema>>;
  /** Registers the prompt. */
  handler(handler: PromptDefinition<Input>['handler']): PromptDefinition<Input>;
}

/** Every builder's steps. The interfaces above say which of them each kind offers. */
export class Builder<Definition extends { name: string }>
  implements ActionBuilder, ResourceBuilder, PromptBuilder
{
  readonly #draft: Partial<ActionDefinition & ResourceDefinition>;
  readonly #register: (definition: Definition) => unknown;

  constructor(name: string, register: (definition: Definition) => unknown) {
    this.#draft = { name };
    this.#register = register;
  }

  describe(description: string): this {
    return this.#set({ description });
  }

  // These two return `never` so that one class satisfies the interfaces' changing type arguments.
  input(schema: StandardSchemaV1, inputJsonSchema?: object): never {
    assertStandardSchema(schema, `input for "${this.#draft.name}"`);
    return this.#set({ inputSchema: schema, inputJsonSchema }) as never;
  }

  output(schema: StandardSchemaV1, outputJsonSchema?: object): never {
    assertStandardSchema(schema, `output for "${this.#draft.name}"`);
    return this.#set({ outputSchema: schema, outputJsonSchema }) as never;
  }

  handler(handler: unknown): never {
    const definition: object = { ...this.#draft, handler };
    this.#register(definition as Definition);
    return definition as never;
  }

  strictOutput(): this {
    return this.#set({ strictOutput: true });
  }

  annotate(annotations: ActionAnnotations): this {
    return this.#set({ annotations: { ...this.#draft.annotations, ...annotations } });
  }

  timeout({ ms }: TimeoutOptions): this {
    if (!(ms > 0))
      throw invalidParams(
        `The timeout of "${this.#draft.name}" must be { ms }, over 0, as in .timeout({ ms: 5000 }).`,
      );
    return this.#set({ timeoutMs: ms });
  }

  uri(uri: string): this {
    if (!/^[\w+.-]+:/.test(uri)) {
      throw invalidParams(
        `The URI "${uri}" of "${this.#draft.name}" needs a scheme, as in "shop://orders".`,
      );
    }
    return this.#set({ uri });
  }

  mimeType(mimeType: string): this {
    return this.#set({ mimeType });
  }

  read(reader: ResourceReader): this {
    return this.#set({ reader });
  }

  subscribe(subscriber: ResourceSubscriber): this {
    return this.#set({ subscriber });
  }

  // Steps come in any order, so each one after `read` or `subscribe` registers again.
  #set(fields: object): this {
    const draft = Object.assign(this.#draft, fields);
    if (draft.reader || draft.subscriber) this.#register(draft as Definition);
    return this;
  }
}
