import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Content } from '../content/encoding.js';
import type {
  ActionAnnotations,
  ContentBlock,
  JsonSchema,
  TemplateVariables,
} from '../protocol/wire.js';
import type { ActionContext } from './action-context.js';

export type ActionHandler<Input = unknown, Output = unknown> = (
  input: Input,
  ctx: ActionContext,
) => Output | Promise<Output>;

interface Described {
  name: string;
  description?: string;
}

interface TakesInput {
  inputSchema?: StandardSchemaV1;
  inputJsonSchema?: JsonSchema;
}

interface GivesOutput {
  outputSchema?: StandardSchemaV1;
  outputJsonSchema?: JsonSchema;
}

export interface ActionDefinition<Input = unknown, Output = unknown>
  extends Described,
    TakesInput,
    GivesOutput {
  strictOutput?: boolean;
  annotations?: ActionAnnotations;
  timeoutMs?: number;
  handler(input: Input, ctx: ActionContext): Output | Promise<Output>;
}

export type ResourceReader<Value = unknown> = (
  variables: TemplateVariables,
) => Value | Blob | Promise<Value | Blob>;

export type ResourceSubscriber<Value = unknown> = (
  emit: (value: Value) => void,
  variables: TemplateVariables,
  // biome-ignore lint/suspicious/noConfusingVoidType: a subscriber may have nothing to clean up
) => (() => unknown) | void;

export interface ResourceDefinition<Value = unknown> extends Described, GivesOutput {
  uri?: string;
  mimeType?: string;
  reader?: ResourceReader<Value>;
  subscriber?: ResourceSubscriber<Value>;
}

export interface PromptMessage {
  role: 'user' | 'assistant';
  content: string | Blob | Content | ContentBlock;
}

export type PromptResult = string | PromptMessage[];

export interface PromptDefinition<Input = unknown> extends Described, TakesInput {
  handler(input: Input): PromptResult | Promise<PromptResult>;
}

export interface MiddlewareCall {
  name: string;
  /** Already validated. */
  input: unknown;
  annotations: ActionAnnotations;
  ctx: ActionContext;
}

export type Middleware = (call: MiddlewareCall, next: () => Promise<unknown>) => unknown;
