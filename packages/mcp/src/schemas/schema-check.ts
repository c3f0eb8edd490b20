import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { type Budget, withinBudget } from './budget.js';
import {
  declaredTypes,
  isFilledArray,
  isString,
  jsonTypeOf,
  listedValues,
  listOf,
  memberSchema,
} from './keywords.js';
import { targetOf } from './references.js';

const QUICK_STEPS = 20_000;
const BASE_STEPS = 100_000;
const STEPS_PER_CHARACTER = 16;
const MEMBER_SIZE = 8;
const MAX_STEPS = 10_000_000;
/** Deep enough for any input that a frame may hold, and well within the stack. */
const MAX_DEPTH = 1024;

function hasType(value: unknown, type: string): boolean {
  return type === 'integer' ? Number.isInteger(value) : type === jsonTypeOf(value);
}

/** The keywords of one schema that the check reads, worked out once for all the values it meets. */
interface Rules {
  types: string[] | undefined;
  listed: unknown[] | undefined;
  required: string[];
  fields: Map<string, unknown>;
  /** Whether it refers to other schemas, or combines them. */
  isComposite: boolean;
}

const rulesBySchema = new WeakMap<JsonSchema, Rules>();

function rulesOf(schema: JsonSchema): Rules {
  let rules = rulesBySchema.get(schema);
  if (!rules) {
    rules = {
      types: declaredTypes(schema),
      listed: listedValues(schema),
      required: listOf(schema.required).filter(isString),
      fields: new Map(isRecord(schema.properties) ? Object.entries(schema.properties) : []),
      isComposite: ['$ref', 'allOf', 'anyOf', 'oneOf'].some((keyword) => keyword in schema),
    };
    rulesBySchema.set(schema, rules);
  }
  return rules;
}

/**
 * Tells when a schema surely forbids a value, from its types, constants and structure. It ignores
 * bounds, patterns and conditions, so it never refuses a valid value, and is no validator.
 */
export class SchemaCheck {
  constructor(
    readonly root: JsonSchema,
    readonly budget: Budget,
  ) {}

  /** Counts one step. A loop of references ends here. */
  step(depth: number): void {
    this.budget.spend(depth > MAX_DEPTH ? Infinity : 1);
  }

  /** With `outline`, only the value's own type and an object's tag fields count. */
  allows(schema: unknown, value: unknown, depth = 0, outline = false): boolean {
    this.step(depth);
    if (!isRecord(schema)) return schema !== false;
    if (value === null && schema.nullable === true) return true;
    const { types, listed, isComposite } = rulesOf(schema);
    if (types && !types.some((type) => hasType(value, type))) return false;
    if (listed && !this.#isListed(listed, value)) return false;

    const next = depth + 1;
    if (typeof value === 'object' && value !== null) {
      const fits = outline ? this.#tagsFit(schema, value) : this.#membersFit(schema, value, next);
      if (!fits) return false;
    }
    if (!isComposite) return true;
    const target = targetOf(schema, this.root);
    if (target !== undefined && !this.allows(target, value, next, outline)) return false;
    for (const part of listOf(schema.allOf)) {
      if (!this.allows(part, value, next, outline)) return false;
    }
    return (
      this.#someAllows(schema.anyOf, value, next, outline) &&
      this.#someAllows(schema.oneOf, value, next, outline)
    );
  }

  #someAllows(branches: unknown, value: unknown, depth: number, outline: boolean): boolean {
    if (!isFilledArray(branches)) return true;
    for (const branch of branches) if (this.allows(branch, value, depth, outline)) return true;
    return false;
  }

  #isListed(values: unknown[], value: unknown): boolean {
    this.budget.spend(values.length >> 5);
    if (typeof value !== 'object' || value === null) return values.includes(value);
    return values.some((listed) => typeof listed === 'object' && listed !== null);
  }

  #tagsFit(schema: JsonSchema, value: object): boolean {
    if (!isRecord(value)) return true;
    const keys = Object.keys(value);
    this.budget.spend(keys.length);
    return keys.every((key) => {
      const field = memberSchema(schema, key);
      const listed = isRecord(field) ? listedValues(field) : undefined;
      return listed?.length !== 1 || this.#isListed(listed, value[key]);
    });
  }

  #membersFit(schema: JsonSchema, value: object, depth: number): boolean {
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        if (!this.allows(memberSchema(schema, index), value[index], depth)) return false;
      }
      return true;
    }
    const { required, fields } = rulesOf(schema);
    const keys = Object.keys(value);
    this.budget.spend(required.length + keys.length);
    for (const name of required) if (!Object.hasOwn(value, name)) return false;
    for (const key of keys) {
      const field = fields.get(key) ?? memberSchema(schema, key);
      if (!this.allows(field, (value as JsonSchema)[key], depth)) return false;
    }
    return true;
  }
}

/** Roughly the length of a value's JSON, without the cost of writing it. */
function sizeOf(value: unknown, depth = 0): number {
  if (isString(value)) return MEMBER_SIZE + value.length;
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return MEMBER_SIZE;
  let size = MEMBER_SIZE;
  for (const member of Object.values(value)) size += sizeOf(member, depth + 1);
  return size;
}

/** Runs `work` for a time in proportion to `value`. Gives `undefined` if the schema needs more. */
export function checking<Outcome>(
  root: JsonSchema,
  value: unknown,
  work: (check: SchemaCheck) => Outcome,
): Outcome | undefined {
  const run = (budget: Budget): Outcome => work(new SchemaCheck(root, budget));
  // Few values need the second try, so few are measured.
  const outcome = withinBudget(QUICK_STEPS, run);
  if (outcome !== undefined) return outcome;
  return withinBudget(Math.min(BASE_STEPS + STEPS_PER_CHARACTER * sizeOf(value), MAX_STEPS), run);
}

/** False only if the schema surely forbids the value. */
export function mayAccept(root: JsonSchema, value: unknown, { outline = false } = {}): boolean {
  return checking(root, value, (check) => check.allows(root, value, 0, outline)) ?? true;
}
