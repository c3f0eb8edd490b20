import type { JsonSchema } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import type { Budget } from './budget.js';
import {
  addToDescription,
  declaredTypes,
  isPortablePattern,
  isString,
  isVacuousBound,
  PLAIN_KEYWORDS,
} from './keywords.js';
import { ENTRY_COST, isUnconstrained } from './merge-schemas.js';

/** A model reads an input schema. A client enforces an output schema. */
export type Purpose = 'input' | 'output';

// A client's validator and the app's disagree on these: a pattern loses its flags, formats vary,
// 19.99 is no multiple of 0.01 in floating point, and an emoji is one character or two.
const DISPUTED = new Set(['pattern', 'format', 'multipleOf', 'minLength']);
const LONG_PATTERN = 80;
const MAX_DESCRIBED_PATTERN = 1000;
/** Look-around and back-references, which the engines of some model APIs lack. */
const NEEDS_BACKTRACKING = /\(\?<?[=!]|\\[1-9k]/;

export const isModelPattern = (pattern: unknown): boolean =>
  isPortablePattern(pattern) && !NEEDS_BACKTRACKING.test(pattern as string);

function isWorthKeeping(keyword: string, source: JsonSchema, purpose: Purpose): boolean {
  if (purpose === 'output' && DISPUTED.has(keyword)) return false;
  if (keyword === 'minimum' || keyword === 'maximum') return !isVacuousBound(source[keyword]);
  // Libraries spell out a format such as date-time in a pattern that costs hundreds of tokens.
  if (keyword === 'pattern' && isString(source.format)) {
    return (source.pattern as string).length < LONG_PATTERN;
  }
  return true;
}

/** A copy of the well-formed keywords that hold no schema. */
export function plainKeywords(source: JsonSchema, purpose: Purpose, budget: Budget): JsonSchema {
  const copy: JsonSchema = {};
  for (const keyword in source) {
    budget.spend(ENTRY_COST);
    const isWellFormed = PLAIN_KEYWORDS.get(keyword);
    const value = source[keyword];
    if (!isWellFormed || value === undefined) continue;
    budget.spend(keyword.length + (isString(value) ? value : JSON.stringify(value)).length);
    if (isWellFormed(value) && isWorthKeeping(keyword, source, purpose)) copy[keyword] = value;
  }
  const { pattern, format } = source;
  if (purpose === 'input' && isString(pattern) && !isModelPattern(pattern)) {
    delete copy.pattern;
    // A format says the same in far fewer tokens.
    if (!isString(format))
      addToDescription(copy, `Must match the pattern ${clip(pattern, MAX_DESCRIBED_PATTERN)}`);
  }
  if (Array.isArray(copy.type)) {
    const types = [...new Set(declaredTypes(copy))];
    copy.type = types.length > 1 ? types : types[0];
  }
  return copy;
}

/** Drops what a client would fail a good output on. Returns whether every field is still listed. */
export function relaxForValidators(schema: JsonSchema, fields: Map<string, JsonSchema>): boolean {
  const count = fields.size;
  // A validator finds an inherited `constructor` on every object.
  for (const name of fields.keys()) if (name in Object.prototype) fields.delete(name);
  if (Array.isArray(schema.required)) {
    // A field that takes anything takes `undefined` too, which JSON leaves out.
    schema.required = schema.required.filter((name) => !isUnconstrained(fields.get(name) ?? {}));
  }
  return fields.size === count;
}
