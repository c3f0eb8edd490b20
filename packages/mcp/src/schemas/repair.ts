import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { isRecord, type JsonSchema, messageOf, parseJson } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import { withOwnNames } from './field-names.js';
import type { ShapedInput } from './input-schema.js';
import { isFilledArray, listOf, memberSchema } from './keywords.js';
import { targetOf } from './references.js';
import { checking, mayAccept, type SchemaCheck } from './schema-check.js';

const STARTS_LIKE_JSON = /^\s*(?:[[{\d-]|true|false|null)/;
const MAY_LOSE_DIGITS = /\d{16}|\de/i;
/** More digits than a double holds, or an exponent past its range. */
const TOO_PRECISE = /[1-9](?:\.?\d){17}|e-\d{3}/i;
/** A failed parse takes as long as this many steps. */
const PARSE_STEPS = 50;

function refuseRounded(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) throw RangeError();
  return value;
}

/** The value that a string spells in JSON, or `undefined` if there is none or it would be rounded. */
function readExactly(text: string): unknown {
  if (!STARTS_LIKE_JSON.test(text)) return undefined;
  try {
    const value = JSON.parse(text, MAY_LOSE_DIGITS.test(text) ? refuseRounded : undefined);
    return typeof value === 'number' && TOO_PRECISE.test(text) ? undefined : value;
  } catch {
    return undefined;
  }
}

function isSame(check: SchemaCheck, a: unknown, b: unknown, depth: number): boolean {
  check.step(depth);
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const members = Object.entries(a);
  check.budget.spend(members.length);
  return (
    members.length === Object.keys(b).length &&
    members.every(([key, member]) => isSame(check, member, (b as JsonSchema)[key], depth + 1))
  );
}

function repairText(check: SchemaCheck, schema: JsonSchema, text: string, depth: number): unknown {
  check.budget.spend(PARSE_STEPS + (text.length >> 3));
  const read = withOwnNames(check.root, [schema], readExactly(text));
  // An object of the right kind is kept whatever else is wrong, so that the error names its fields.
  if (read === undefined || !check.allows(schema, read, depth, true)) return text;
  return repair(check, schema, read, depth);
}

function repairMembers(
  check: SchemaCheck,
  schema: JsonSchema,
  value: object,
  depth: number,
): unknown {
  if (Array.isArray(value)) {
    return value.map((item, index) => repair(check, memberSchema(schema, index), item, depth));
  }
  const required = new Set(listOf(schema.required));
  check.budget.spend(required.size);
  const members: [string, unknown][] = [];
  for (const [key, member] of Object.entries(value)) {
    const field = memberSchema(schema, key);
    const meansOmitted = member === null && !required.has(key) && !check.allows(field, null, depth);
    if (!meansOmitted) members.push([key, repair(check, field, member, depth)]);
  }
  return Object.fromEntries(members);
}

/** Repairs only if every branch that could be meant reads the value the same way. */
function repairUnion(
  check: SchemaCheck,
  branches: unknown[],
  value: unknown,
  depth: number,
): unknown {
  if (branches.some((branch) => check.allows(branch, value, depth))) return value;
  const readings = branches.map((branch) => repair(check, branch, value, depth));
  const allowed = (outline: boolean): unknown[] =>
    readings.filter((reading, index) => check.allows(branches[index], reading, depth, outline));
  const whole = allowed(false);
  const [first = value, ...others] = whole.length ? whole : allowed(true);
  return others.every((other) => isSame(check, first, other, depth)) ? first : value;
}

function repair(check: SchemaCheck, schema: unknown, value: unknown, depth: number): unknown {
  if (check.allows(schema, value, depth) || !isRecord(schema)) return value;
  const next = depth + 1;
  if (typeof value === 'string') return repairText(check, schema, value, next);
  // An id of digits. A fraction or a longer number may already have lost some of what was written.
  if (Number.isSafeInteger(value) && check.allows(schema, `${value}`, next)) return `${value}`;
  if (typeof value !== 'object' || value === null) return value;

  let repaired = repairMembers(check, schema, value, next);
  for (const part of [targetOf(schema, check.root), ...listOf(schema.allOf)]) {
    repaired = repair(check, part, repaired, next);
  }
  for (const branches of [schema.anyOf, schema.oneOf]) {
    if (isFilledArray(branches)) repaired = repairUnion(check, branches, repaired, next);
  }
  return repaired;
}

function parseArguments(text: string): unknown {
  try {
    return text.trim() ? JSON.parse(text) : undefined;
  } catch (error) {
    throw new TesseronError(
      TesseronErrorCode.InputValidation,
      `"args" is text that is not JSON (${clip(messageOf(error), 200)}). Pass an object.`,
    );
  }
}

/** The value inside the wrapper. A caller that read the app's own schema may send it bare. */
function unwrap(original: JsonSchema, key: string, args: unknown): unknown {
  const wrapper = typeof args === 'string' ? parseJson(args) : args;
  if (!isRecord(wrapper)) return args;
  const keys = Object.keys(wrapper);
  if (keys.length === 1 && keys[0] === key) return wrapper[key];
  const takesObjects = mayAccept(original, wrapper, { outline: true });
  if (takesObjects || (keys.length > 0 && !keys.includes(key))) return args;
  return typeof args === 'string' && mayAccept(original, args) ? args : wrapper[key];
}

/**
 * The input to send to the app. What models commonly get wrong is repaired, but only where the
 * app's schema forbids what came and there is one way to read it. `args` is never changed.
 *
 * @example
 * prepareInput(input, { quantity: '2', note: null }); // { quantity: 2 }
 */
export function prepareInput({ original, wrappedIn }: ShapedInput, args: unknown): unknown {
  const given =
    wrappedIn === undefined
      ? ((typeof args === 'string' ? parseArguments(args) : args) ?? {})
      : unwrap(original, wrappedIn, args === undefined ? {} : args);
  const value = withOwnNames(original, [original], given);
  const repaired = checking(original, value, (check) => repair(check, original, value, 0));
  return repaired === undefined ? value : repaired;
}
