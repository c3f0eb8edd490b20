import type { ElicitRequestFormParams } from '@modelcontextprotocol/server';
import { type FormSchema, isRecord, type JsonSchema } from '@tesseron/core/internal';
import { listSome } from '../helpers/clip.js';
import {
  isCount,
  isFilledArray,
  isString,
  isVacuousBound,
  listedValues,
  listOf,
} from './keywords.js';

export type McpForm = ElicitRequestFormParams['requestedSchema'];

interface Choices {
  values: string[];
  /** Present if any choice has a title. */
  titled?: { const: string; title: string }[];
}

const FORMATS = new Set<unknown>(['email', 'uri', 'date', 'date-time']);

const isNumber = (value: unknown): value is number => Number.isFinite(value);

/** Those of the keywords whose values pass the test. */
function pick(
  field: JsonSchema,
  keywords: string[],
  test: (value: unknown) => boolean,
): JsonSchema {
  return Object.fromEntries(
    keywords.filter((keyword) => test(field[keyword])).map((keyword) => [keyword, field[keyword]]),
  );
}

function choicesOf(field: JsonSchema): Choices | undefined {
  const listed = listedValues(field);
  if (listed) return listed.every(isString) ? { values: [...new Set(listed)] } : undefined;
  const options = field.oneOf ?? field.anyOf;
  if (!isFilledArray(options) || !options.every(isRecord)) return undefined;
  const titles = new Map<string, unknown>();
  for (const option of options) {
    if (!isString(option.const)) return undefined;
    titles.set(option.const, option.title ?? option.description);
  }
  const values = [...titles.keys()];
  if (![...titles.values()].some(isString)) return { values };
  const titled = Array.from(titles, ([value, title]) => ({
    const: value,
    title: isString(title) ? title : value,
  }));
  return { values, titled };
}

function singleSelect(field: JsonSchema, { values, titled }: Choices): JsonSchema {
  const namesEach = (names: unknown): boolean =>
    Array.isArray(names) && names.length === values.length && names.every(isString);
  return {
    type: 'string',
    ...(titled ? { oneOf: titled } : { enum: values, ...pick(field, ['enumNames'], namesEach) }),
    ...pick(field, ['default'], (value) => values.includes(value as string)),
  };
}

function multiSelect(field: JsonSchema, { values, titled }: Choices): JsonSchema {
  const offered = new Set<unknown>(values);
  const isSelection = (value: unknown): boolean =>
    Array.isArray(value) && value.every((item) => offered.has(item));
  return {
    type: 'array',
    items: titled ? { anyOf: titled } : { type: 'string', enum: values },
    ...pick(field, ['minItems', 'maxItems'], isCount),
    ...pick(field, ['default'], isSelection),
  };
}

/** Forms have only inclusive bounds. The app still refuses a fraction's excluded end. */
function numberField(field: JsonSchema): JsonSchema {
  const isInteger = field.type === 'integer';
  const lower = [field.minimum];
  const upper = [field.maximum];
  const { exclusiveMinimum: above, exclusiveMaximum: below } = field;
  if (isNumber(above)) lower.push(isInteger ? Math.floor(above) + 1 : above);
  if (isNumber(below)) upper.push(isInteger ? Math.ceil(below) - 1 : below);
  const bounds = {
    minimum: Math.max(...lower.filter(isNumber)),
    maximum: Math.min(...upper.filter(isNumber)),
  };
  // Forms have no choice among numbers, so the person is told.
  const allowed = listedValues(field)?.filter(isNumber);
  const hint = allowed?.length ? `One of: ${listSome(allowed, 20, String)}.` : '';
  return {
    type: field.type,
    ...(hint && { description: [field.description, hint].filter(isString).join(' ') }),
    ...pick(bounds, ['minimum', 'maximum'], (bound) => isNumber(bound) && !isVacuousBound(bound)),
    ...pick(field, ['default'], isInteger ? Number.isInteger : isNumber),
  };
}

function controlFor(field: JsonSchema): JsonSchema {
  if (field.type === 'number' || field.type === 'integer') return numberField(field);
  if (field.type === 'boolean') {
    return { type: 'boolean', ...pick(field, ['default'], (value) => typeof value === 'boolean') };
  }
  const itemChoices = field.type !== 'string' && isRecord(field.items) && choicesOf(field.items);
  if (itemChoices) return multiSelect(field, itemChoices);
  const choices = choicesOf(field);
  if (choices) return singleSelect(field, choices);
  return {
    type: 'string',
    ...pick(field, ['minLength', 'maxLength'], isCount),
    ...pick(field, ['format'], (format) => FORMATS.has(format)),
    ...pick(field, ['default'], isString),
  };
}

/**
 * A form with only what MCP elicitation allows. The app checks the answer against all the rest.
 *
 * @example
 * await elicitInput({ message: question, requestedSchema: toMcpForm(toFormSchema(schema)) });
 */
export function toMcpForm(schema: FormSchema): McpForm {
  const fields = Object.entries(schema.properties).map(([name, field]) => [
    name,
    { ...pick(field, ['title', 'description'], isString), ...controlFor(field) },
  ]);
  const properties = Object.fromEntries(fields);
  const required = [...new Set(listOf(schema.required))]
    .filter(isString)
    .filter((name) => Object.hasOwn(properties, name));
  return { type: 'object', properties, ...(required.length > 0 && { required }) };
}
