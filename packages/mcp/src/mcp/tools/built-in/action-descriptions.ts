import { type ActionEntry, isRecord } from '@tesseron/core/internal';
import type { ShapedInput } from '../../../schemas/input-schema.js';
import { outlineOf } from '../../../schemas/outline.js';
import type { McpClient } from '../../clients/client.js';
import { bytesOf } from '../../message-size.js';

/** Known agents are shown no output schema, and a step's reference needs the result's fields. */
export function withResultFields(
  description: string,
  { outputSchema }: ActionEntry,
  { known }: McpClient,
): string {
  const outline = known && isRecord(outputSchema) && outlineOf(outputSchema);
  return outline ? `${description}\nReturns ${outline}`.trimStart() : description;
}

/** All that a model needs to call an action. `tool` is its own tool, if the client has one. */
export function describeAction(
  action: ActionEntry,
  { schema }: ShapedInput,
  client: McpClient,
  tool?: string,
): object {
  const { name, annotations } = action;
  const description = withResultFields(action.description, action, client);
  return { name, tool, description, inputSchema: schema, annotations };
}

/** The first names, as many as fit. */
export function namesWithin(names: string[], maxBytes: number): string[] {
  let room = maxBytes;
  return names.filter((name) => {
    room -= bytesOf(name) + 1;
    return room >= 0;
  });
}
