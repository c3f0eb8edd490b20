import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { clip, listSome } from '../helpers/clip.js';
import { type Budget, withinBudget } from './budget.js';
import {
  addToDescription,
  declaredTypes,
  isFilledArray,
  listOf,
  memberSchema,
  restOf,
  tupleOf,
} from './keywords.js';
import { ENTRY_COST, intersection, union } from './merge-schemas.js';
import {
  isModelPattern,
  type Purpose,
  plainKeywords,
  relaxForValidators,
} from './portable-keywords.js';
import { targetOf } from './references.js';

/** In characters of JSON. A client compiles an output schema to code, so that must be smaller. */
export const MAX_SCHEMA_SIZE = { input: 1_000_000, output: 100_000 };
const MAX_GROWTH = 8;
const MIN_ALLOWANCE = 8192;
/** A model reads an input schema on every turn. Past this, each definition is spelt out only once. */
const readableSize = (original: number): number => 2048 + 2 * original;
/** A definition this short costs less than saying where it is. */
const SHORT_DEFINITION = 120;
const MAX_DEPTH = 32;
/** How deep references are inlined. Each is tried in turn, until the result is small enough. */
const INLINE_DEPTHS = [MAX_DEPTH, 10, 6, 3, 1];
const MAX_RECURSION = 2;
/** A validator nests its code once for each branch, and overflows its stack on many. */
const MAX_OUTPUT_BRANCHES = 64;

/** `undefined` stands for a schema that accepts nothing. */
type Rewritten = JsonSchema | undefined;

/** Rebuilds a schema from the keywords that every client knows. What it leaves out only loosens. */
class Rewriter {
  readonly #open: unknown[];
  /** By depth. Reuse costs no time, so an exponential schema runs through its budget at once. */
  readonly #inlined: Map<unknown, { schema: Rewritten; cost: number }>[] = [];

  constructor(
    readonly root: JsonSchema,
    readonly purpose: Purpose,
    readonly inlineDepth: number,
    readonly budget: Budget,
    /** If given, each definition is spelt out once, and this holds the names that they go by. */
    readonly typeNames?: Map<unknown, string>,
  ) {
    this.#open = [root];
  }

  rewrite(source: unknown, depth: number): Rewritten {
    this.budget.spend(ENTRY_COST);
    if (!isRecord(source)) return source === false ? undefined : {};
    if (depth > MAX_DEPTH) return this.#outline(source);
    if (source.not === true || this.#isEmpty(source.not)) return undefined;

    const own = plainKeywords(source, this.purpose, this.budget);
    this.#addProperties(own, source, depth + 1);
    this.#addItems(own, source, depth + 1);
    const parts: Rewritten[] = [own];
    if (source.$ref !== undefined) {
      const { schema, note } = this.#follow(source, depth);
      parts.push(schema);
      own.description ??= schema?.description;
      if (note) addToDescription(own, note);
      if (own.description === undefined) delete own.description;
    }
    for (const part of listOf(source.allOf)) parts.push(this.rewrite(part, depth + 1));
    // Loosened branches can overlap, which `oneOf` would refuse.
    for (const branches of [source.anyOf, source.oneOf]) {
      if (isFilledArray(branches)) parts.push(this.#anyOf(branches, depth + 1));
    }
    const merged = parts.every(isRecord) ? intersection(parts, this.budget) : undefined;
    return source.nullable === true ? { anyOf: [merged ?? {}, { type: 'null' }] } : merged;
  }

  #isEmpty(schema: unknown): boolean {
    if (!isRecord(schema)) return false;
    const { length } = Object.keys(schema);
    this.budget.spend(length);
    return length === 0;
  }

  /** What stands in for a schema that is too deep to spell out. */
  #outline({ type, description, nullable }: JsonSchema): JsonSchema {
    const kept = { type: nullable ? undefined : type, description };
    const outline = plainKeywords(kept, this.purpose, this.budget);
    this.#addItems(outline, {}, 0);
    return outline;
  }

  /** What a reference stands for, and where definitions are spelt out once, a note of which it is. */
  #follow(source: JsonSchema, depth: number): { schema: Rewritten; note?: string } {
    const { typeNames } = this;
    const target = targetOf(source, this.root);
    if (!typeNames || !isRecord(target) || target === this.root || depth >= this.inlineDepth) {
      return { schema: this.#inline(target, depth) };
    }
    const known = typeNames.get(target);
    if (known !== undefined) {
      const schema = this.#outline({ type: target.type, nullable: target.nullable });
      return { schema, note: `Same form as the type "${known}".` };
    }
    if (JSON.stringify(target).length <= SHORT_DEFINITION)
      return { schema: this.#inline(target, depth) };
    const name = `${clip(`${source.$ref}`.split(/[/#]/).at(-1) ?? '', 40)} ${typeNames.size + 1}`;
    typeNames.set(target, name);
    return { schema: this.#inline(target, depth), note: `This defines the type "${name}".` };
  }

  #inline(target: unknown, depth: number): Rewritten {
    if (!isRecord(target)) return this.rewrite(target, depth);
    const recursion = this.#open.filter((open) => open === target).length;
    if (depth >= this.inlineDepth || recursion >= MAX_RECURSION) return this.#outline(target);

    const inlined = this.#inlined[depth] ?? new Map();
    this.#inlined[depth] = inlined;
    const known = inlined.get(target);
    if (known) {
      this.budget.spend(known.cost);
      return known.schema;
    }
    const before = this.budget.remaining;
    this.#open.push(target);
    const schema = this.rewrite(target, depth + 1);
    this.#open.pop();
    inlined.set(target, { schema, cost: before - this.budget.remaining });
    return schema;
  }

  #rewriteAll(sources: unknown[], depth: number): JsonSchema[] {
    return sources.map((source) => this.rewrite(source, depth)).filter(isRecord);
  }

  #anyOf(sources: unknown[], depth: number): Rewritten {
    if (this.purpose === 'output' && sources.length > MAX_OUTPUT_BRANCHES) return {};
    const anyOf = this.#rewriteAll(sources, depth);
    return anyOf.length > 1 ? { anyOf } : anyOf[0];
  }

  #rewriteMap(sources: JsonSchema, depth: number): Map<string, JsonSchema> {
    const schemas = new Map<string, JsonSchema>();
    for (const name of Object.keys(sources)) {
      this.budget.spend(name.length);
      const schema = this.rewrite(sources[name], depth);
      if (schema) schemas.set(name, schema);
    }
    return schemas;
  }

  #addProperties(own: JsonSchema, source: JsonSchema, depth: number): void {
    const { properties, patternProperties, additionalProperties: others } = source;
    let knowsAllNames = patternProperties === undefined;
    if (this.purpose === 'input' && isRecord(patternProperties)) {
      const patterns = this.#rewriteMap(patternProperties, depth);
      knowsAllNames = [...patterns.keys()].every(isModelPattern);
      if (knowsAllNames) own.patternProperties = Object.fromEntries(patterns);
    }

    if (properties !== undefined || own.required || declaredTypes(own)?.includes('object')) {
      const fields = this.#rewriteMap(isRecord(properties) ? properties : {}, depth);
      if (this.purpose === 'input') this.#declareRequired(own, source, fields, depth);
      else if (!relaxForValidators(own, fields)) knowsAllNames = false;
      own.properties = Object.fromEntries(fields);
      if (properties !== undefined && !isRecord(properties)) knowsAllNames = false;
    }

    if (knowsAllNames && others !== undefined) {
      own.additionalProperties = others === true || (this.rewrite(others, depth) ?? false);
    }
    if (this.purpose === 'input' && isRecord(source.propertyNames)) {
      const names = this.rewrite(source.propertyNames, depth) ?? {};
      if (names.enum || names.pattern || names.format) own.propertyNames = names;
    }
  }

  /** Some model APIs refuse a required name that is not among the properties. */
  #declareRequired(
    own: JsonSchema,
    source: JsonSchema,
    fields: Map<string, JsonSchema>,
    depth: number,
  ): void {
    if (!own.required) return;
    const required = [...new Set(own.required as string[])];
    own.required = required;
    for (const name of required) {
      if (!fields.has(name))
        fields.set(name, this.rewrite(memberSchema(source, name), depth) ?? {});
    }
  }

  #addItems(own: JsonSchema, source: JsonSchema, depth: number): void {
    const tuple = tupleOf(source);
    const rest = restOf(source);
    if (!tuple && rest === undefined && !declaredTypes(own)?.includes('array')) return;

    const members = this.#rewriteAll(tuple ?? [], depth);
    if (members.length) {
      const order = listSome(members, 12, (member) => declaredTypes(member)?.join('|') ?? 'any');
      addToDescription(own, `Items in order: ${order}.`);
    }
    const restSchema = this.rewrite(rest, depth);
    if (!restSchema) own.maxItems = Math.min(tuple?.length ?? 0, Number(own.maxItems ?? Infinity));
    // A tuple that says nothing of further items allows any, but a model is best shown its members.
    else if (rest !== undefined || this.purpose === 'output') members.push(restSchema);
    const isTooWide = this.purpose === 'output' && members.length > MAX_OUTPUT_BRANCHES;
    own.items = isTooWide ? {} : union(members, this.budget);
  }
}

/**
 * Rewrites a schema with no references, tuples, boolean schemas or malformed keywords, and passes
 * it to `finish`. The work and the result are in proportion to the source, or it gives `undefined`.
 */
export function portableSchema<Shaped>(
  root: JsonSchema,
  purpose: Purpose,
  finish: (schema: Rewritten, budget: Budget) => Shaped,
): Shaped | undefined {
  const size = JSON.stringify(root).length;
  if (size > MAX_SCHEMA_SIZE.input) return undefined;
  const allowance = Math.min(MIN_ALLOWANCE + MAX_GROWTH * size, MAX_SCHEMA_SIZE[purpose]);
  const attempt = (
    inlineDepth: number,
    typeNames?: Map<unknown, string>,
  ): { schema: Rewritten; shaped: Shaped } | undefined =>
    withinBudget(allowance, (budget) => {
      const schema = new Rewriter(root, purpose, inlineDepth, budget, typeNames).rewrite(root, 0);
      return { schema, shaped: finish(schema, budget) };
    });

  const whole = attempt(MAX_DEPTH);
  const isInput = purpose === 'input';
  if (whole && (!isInput || JSON.stringify(whole.schema ?? {}).length <= readableSize(size)))
    return whole.shaped;
  for (const inlineDepth of INLINE_DEPTHS) {
    const smaller = attempt(inlineDepth, isInput ? new Map() : undefined);
    if (smaller) return smaller.shaped;
  }
  return undefined;
}
