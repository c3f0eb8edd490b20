import { ACTION_TIMEOUT_MS, MAX_TIMER_MS } from '../protocol/constants.js';
import type { ActionEntry, JsonSchema, PromptEntry, ResourceEntry } from '../protocol/wire.js';
import type { DeriveJsonSchema } from '../schema/json-schema.js';
import type { ActionDefinition, PromptDefinition, ResourceDefinition } from './definitions.js';

export const timeoutOf = ({ timeoutMs = ACTION_TIMEOUT_MS }: ActionDefinition): number =>
  Math.min(timeoutMs, MAX_TIMER_MS);

const outputSchemaOf = (
  { name, outputSchema, outputJsonSchema }: ActionDefinition | ResourceDefinition,
  derive: DeriveJsonSchema,
): JsonSchema | undefined =>
  outputJsonSchema ?? derive(outputSchema, 'output', `output for "${name}"`);

export const toPromptEntry = (
  { name, description = '', inputSchema, inputJsonSchema }: PromptDefinition | ActionDefinition,
  derive: DeriveJsonSchema,
): PromptEntry => ({
  name,
  description,
  inputSchema: inputJsonSchema ??
    derive(inputSchema, 'input', `input for "${name}"`) ?? {
      type: 'object',
      properties: inputSchema ? undefined : {},
    },
});

export const toActionEntry = (action: ActionDefinition, derive: DeriveJsonSchema): ActionEntry => ({
  ...toPromptEntry(action, derive),
  outputSchema: outputSchemaOf(action, derive),
  annotations: action.annotations,
  timeoutMs: timeoutOf(action),
  strictOutput: action.strictOutput,
});

export const toResourceEntry = (
  resource: ResourceDefinition,
  derive: DeriveJsonSchema,
): ResourceEntry => ({
  name: resource.name,
  description: resource.description ?? '',
  outputSchema: outputSchemaOf(resource, derive),
  subscribable: !!resource.subscriber,
  readable: !!resource.reader,
  uri: resource.uri,
  mimeType: resource.mimeType,
});
