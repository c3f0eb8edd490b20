import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { toBasicSchema } from './basic-schema.js';
import { isListableInput, withoutHeaderMarks } from './exact-schema.js';
import { withListedNames } from './field-names.js';
import { asObjectRoot } from './object-root.js';
import { MAX_SCHEMA_SIZE, portableSchema } from './portable-schema.js';
import { targetOf } from './references.js';

export type SchemaMode = 'portable' | 'exact' | 'basic';

export interface ShapedInput {
  /** What is advertised. */
  schema: JsonSchema;
  /** What the app validates against. */
  original: JsonSchema;
  /** The property that carries an input which is not an object. */
  wrappedIn?: string;
  /** Fields whose names model APIs refuse are listed under others. */
  hasListedNames?: boolean;
  /** Why the schema was beyond repair. `schema` then takes any object. */
  problem?: string;
}

const WRAPPER = 'value';

function permissive(original: JsonSchema, problem?: string): ShapedInput {
  const schema = { type: 'object', properties: {}, additionalProperties: true };
  return problem ? { schema, original, problem } : { schema, original };
}

function wrapped(value: JsonSchema, original: JsonSchema): ShapedInput {
  const required = 'default' in value ? [] : [WRAPPER];
  const schema = { type: 'object', properties: { [WRAPPER]: value }, required };
  return { schema, original, wrappedIn: WRAPPER };
}

function portableInput(original: JsonSchema): ShapedInput {
  if (original.$ref !== undefined && !original.properties) {
    if (targetOf(original, original) === undefined) {
      return permissive(original, 'its root "$ref" points at nothing inside the schema');
    }
  }
  const shaped = portableSchema(original, 'input', (schema, budget): ShapedInput => {
    if (!schema) return permissive(original, 'it accepts no value');
    const root = asObjectRoot(schema, budget);
    return root ? { schema: root, original } : wrapped(schema, original);
  });
  const tooLarge = `it is too intricate, or over the limit of ${MAX_SCHEMA_SIZE.input} characters`;
  return shaped ?? permissive(original, tooLarge);
}

/**
 * The input schema to advertise for an action. In `exact` mode it is the app's own, unless clients
 * would refuse the whole tool list over it.
 *
 * @example
 * shapeInput({ type: 'string' }, 'portable').wrappedIn; // 'value'
 */
export function shapeInput(original: unknown, mode: SchemaMode): ShapedInput {
  if (original === undefined || original === null || original === true) return permissive({});
  if (!isRecord(original)) return permissive({}, 'it is not a JSON Schema object');
  if (mode !== 'exact') return portableInput(original);
  if (isListableInput(original)) return { schema: withoutHeaderMarks(original), original };

  const portable = portableInput(original);
  if (portable.wrappedIn || portable.problem) return portable;
  // A union of objects, or a reference to one, lacks only the word.
  const typed = { ...original, type: 'object' };
  return isListableInput(typed) ? { schema: withoutHeaderMarks(typed), original } : portable;
}

/** The same for a tool, whose schema a model's API reads as well as the client. */
export function shapeToolInput(original: unknown, mode: SchemaMode): ShapedInput {
  const shaped = shapeInput(original, mode);
  if (mode === 'exact') return shaped;
  const schema = withListedNames(shaped.schema, shaped.original);
  return {
    ...shaped,
    schema: mode === 'basic' ? toBasicSchema(schema) : schema,
    hasListedNames: true,
  };
}
