import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import {
  addToDescription,
  declaredTypes,
  isString,
  jsonTypeOf,
  listedValues,
  mapSubschemas,
} from './keywords.js';

/** What the Gemini API's `parameters` has, of the keywords that a portable schema can hold. */
const KEPT = new Set(
  'type title description default format pattern minimum maximum minLength maxLength items minItems maxItems properties required minProperties maxProperties anyOf'.split(
    ' ',
  ),
);

const shown = (value: unknown): string => clip(JSON.stringify(value), 500);

/** Each keyword that is dropped and constrains a value, in words. */
const IN_WORDS: Record<string, (value: unknown) => string | false> = {
  exclusiveMinimum: (bound) => `Greater than ${bound}.`,
  exclusiveMaximum: (bound) => `Less than ${bound}.`,
  multipleOf: (step) => `A multiple of ${step}.`,
  uniqueItems: (isUnique) => isUnique === true && 'No item twice.',
  propertyNames: (names) => `Each key matches ${shown(names)}.`,
  patternProperties: (patterns) =>
    `Further fields, by a pattern of their keys: ${shown(patterns)}.`,
  allOf: (parts) => `Also matches all of ${shown(parts)}.`,
  contentEncoding: (encoding) => `Encoded as ${encoding}.`,
  contentMediaType: (type) => `Of the media type ${type}.`,
  additionalProperties(others) {
    if (others === false) return 'No other fields.';
    const isTyped = isRecord(others) && Object.keys(others).length > 0;
    return isTyped ? `Any further field matches ${shown(others)}.` : 'Takes any further fields.';
  },
};

/**
 * A portable schema in the subset that the Gemini API's `parameters` takes. What it drops is said
 * in the description, and the app still enforces it.
 */
export function toBasicSchema(portable: JsonSchema): JsonSchema {
  const own = Object.fromEntries(Object.entries(portable).filter(([keyword]) => KEPT.has(keyword)));
  const schema = mapSubschemas(own, toBasicSchema);
  for (const [keyword, say] of Object.entries(IN_WORDS)) {
    const sentence = keyword in portable && say(portable[keyword]);
    if (sentence) addToDescription(schema, sentence);
  }

  const values = listedValues(portable);
  if (values?.every(isString)) return { ...schema, type: 'string', enum: values };
  if (values) addToDescription(schema, `One of: ${values.map(shown).join(', ')}.`);
  // `type` names one type.
  const types = declaredTypes(portable) ?? [...new Set(values?.map(jsonTypeOf))];
  if (types.length < 2) return types.length ? { ...schema, type: types[0] } : schema;
  const { type: _several, description, ...rest } = schema;
  const [only, ...others] = types.filter((type) => type !== 'null');
  if (!others.length) return { ...schema, type: only, nullable: true };
  return {
    ...(description !== undefined && { description }),
    anyOf: types.map((type) => (type === 'null' ? { type } : { ...rest, type })),
  };
}
