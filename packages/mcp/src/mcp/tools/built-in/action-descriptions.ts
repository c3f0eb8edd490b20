import type { ActionEntry } from '@tesseron/core/internal';
import type { ShapedInput } from '../../../schemas/input-schema.js';
import { bytesOf } from '../../message-size.js';

/** All that a model needs to call an action. `tool` is its own tool, if the client has one. */
export function describeAction(
  { name, description, annotations }: ActionEntry,
  { schema }: ShapedInput,
  tool?: string,
): object {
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
