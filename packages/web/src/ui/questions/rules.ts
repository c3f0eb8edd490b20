import type { JsonSchema } from '@tesseron/core/internal';
import type { LabelName, Say } from '../labels.js';

/** JSON Schema keywords, each with a label of the same name, and when a measure satisfies them. */
type Limits = Partial<Record<LabelName, (measure: number, limit: number) => boolean>>;

const atLeast = (measure: number, limit: number): boolean => measure >= limit;
const atMost = (measure: number, limit: number): boolean => measure <= limit;

const TEXT_LIMITS: Limits = { minLength: atLeast, maxLength: atMost };
const LIST_LIMITS: Limits = { minItems: atLeast, maxItems: atMost };
const NUMBER_LIMITS: Limits = {
  minimum: atLeast,
  maximum: atMost,
  exclusiveMinimum: (value, limit) => value > limit,
  exclusiveMaximum: (value, limit) => value < limit,
  // With a tolerance, because 0.3 / 0.1 is not quite 3.
  multipleOf: (value, limit) => Math.abs(value / limit - Math.round(value / limit)) < 1e-7,
};

function matches(text: string, pattern: unknown): boolean {
  try {
    return typeof pattern !== 'string' || new RegExp(pattern, 'u').test(text);
  } catch {
    // A pattern that this browser cannot read must not make the form impossible to finish.
    return true;
  }
}

/** Says which of its JSON Schema's rules a value breaks, if any. */
export function brokenRule(schema: JsonSchema, value: unknown, say: Say): string | undefined {
  const brokenLimit = (limits: Limits, measure: number): string | undefined => {
    for (const [keyword, holds] of Object.entries(limits)) {
      const limit = schema[keyword];
      if (typeof limit !== 'number' || holds(measure, limit)) continue;
      return say(keyword as LabelName, { limit });
    }
    return undefined;
  };

  if (Array.isArray(value)) return brokenLimit(LIST_LIMITS, value.length);
  if (typeof value === 'number') {
    const isBroken = schema.type === 'integer' && !Number.isInteger(value);
    return isBroken ? say('notInteger') : brokenLimit(NUMBER_LIMITS, value);
  }
  if (typeof value !== 'string') return undefined;
  if (schema.format === 'email' && !/^[^\s@]+@[^\s@]+$/.test(value)) return say('notEmail');
  if (schema.format === 'uri' && !/^[a-z][a-z\d+.-]*:\S+$/i.test(value)) return say('notUrl');
  const problem = brokenLimit(TEXT_LIMITS, [...value].length);
  return problem ?? (matches(value, schema.pattern) ? undefined : say('pattern'));
}
