import { ACTION_TIMEOUT_MS, MAX_TIMER_MS } from '../protocol/constants.js';
import type { ActionEntry, JsonSchema, PromptEntry, ResourceEntry } from '../protocol/wire.js';
import { deriveJsonSchema } from '../schema/json-schema.js';
import type { ActionDefinition, PromptDefinition, ResourceDefinition } from './definitions.js';

export function timeoutOf(action: ActionDefinition): number {
  return Math.min(action.timeoutMs ?? ACTION_TIMEOUT_MS, MAX_TIMER_MS);
}

function outputSchemaOf(definition: ActionDefinition | ResourceDefinition): JsonSchema | undefined {
  const { name, outputSchema, outputJsonSchema } = definition;
  return outputJsonSchema ?? deriveJsonSchema(outputSchema, 'output', `output of "${name}"`);
}

export function toPromptEntry(definition: PromptDefinition | ActionDefinition): PromptEntry {
  const { name, description = '', inputSchema, inputJsonSchema } = definition;
  const unknownInput = { type: 'object', additionalProperties: true };
  return {
    name,
    description,
    inputSchema:
      inputJsonSchema ??
      deriveJsonSchema(inputSchema, 'input', `input of "${name}"`) ??
      (inputSchema ? unknownInput : { type: 'object', properties: {} }),
  };
}

export function toActionEntry(action: ActionDefinition): ActionEntry {
  return {
    ...toPromptEntry(action),
    outputSchema: outputSchemaOf(action),
    annotations: action.annotations,
    timeoutMs: timeoutOf(action),
    strictOutput: action.strictOutput,
  };
}

export function toResourceEntry(resource: ResourceDefinition): ResourceEntry {
  const { name, description = '', subscriber, uri, mimeType } = resource;
  const outputSchema = outputSchemaOf(resource);
  return { name, description, outputSchema, subscribable: !!subscriber, uri, mimeType };
}
