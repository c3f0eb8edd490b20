import { toJsonText } from '../protocol/json.js';
import type { JsonSchema } from '../protocol/wire.js';

const answers = new WeakMap<JsonSchema, boolean>();

/** A quick look, so that other actions neither load nor run the code for files. */
export function mayTakeFiles(schema: JsonSchema): boolean {
  if (Object(schema) !== schema) return false;
  if (!answers.has(schema)) {
    answers.set(schema, toJsonText(schema).includes('"contentEncoding":"binary"'));
  }
  return answers.get(schema) as boolean;
}
