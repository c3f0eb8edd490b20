import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { isSchema, isString, listOf, subschemasOf } from './keywords.js';

/** A schema with its own `$id`, or the root: what `#` means to the references inside it. */
interface Scope {
  schema: JsonSchema;
  anchors: Map<string, JsonSchema>;
}

type Targets = Map<JsonSchema, unknown>;

const targetsByRoot = new WeakMap<JsonSchema, Targets>();

function followPointer(start: JsonSchema, pointer: string): unknown {
  let at: unknown = start;
  for (const token of pointer.split('/').slice(1)) {
    const key = token.replaceAll('~1', '/').replaceAll('~0', '~');
    if (typeof at !== 'object' || at === null || !Object.hasOwn(at, key)) return undefined;
    at = (at as JsonSchema)[key];
  }
  return isSchema(at) ? at : undefined;
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function resolveAll(root: JsonSchema): Targets {
  const scopesById = new Map<string, Scope>();
  const referrers: [JsonSchema, Scope][] = [];
  const seen = new Set<JsonSchema>();

  const collect = (schema: JsonSchema, outer: Scope): void => {
    if (seen.has(schema)) return;
    seen.add(schema);
    const { $id, $anchor, $ref } = schema;
    let scope = outer;
    if (isString($id) && /^[^#]/.test($id)) {
      scope = { schema, anchors: new Map() };
      scopesById.set($id.replace(/#$/, ''), scope);
    } else if (isString($id)) {
      scope.anchors.set($id.slice(1), schema);
    }
    if (isString($anchor)) scope.anchors.set($anchor, schema);
    if (isString($ref)) referrers.push([schema, scope]);
    for (const subschema of subschemasOf(schema)) collect(subschema, scope);
  };
  collect(root, { schema: root, anchors: new Map() });

  const targets: Targets = new Map();
  for (const [referrer, ownScope] of referrers) {
    const [id, encoded = ''] = (referrer.$ref as string).split('#', 2);
    const scope = id ? scopesById.get(id) : ownScope;
    const fragment = decoded(encoded);
    const isPointer = fragment === '' || fragment.startsWith('/');
    const target = isPointer
      ? scope && followPointer(scope.schema, fragment)
      : scope?.anchors.get(fragment);
    targets.set(referrer, target);
    // A pointer can lead outside the usual keywords, as to OpenAPI's `components`.
    if (scope && isRecord(target)) collect(target, scope);
  }
  return targets;
}

function targetsIn(root: JsonSchema): Targets {
  let targets = targetsByRoot.get(root);
  if (!targets) {
    targets = resolveAll(root);
    targetsByRoot.set(root, targets);
  }
  return targets;
}

/** What a schema's `$ref` points at, or `undefined` if it has none or that is not inside `root`. */
export function targetOf(schema: JsonSchema, root: JsonSchema): unknown {
  return schema.$ref === undefined ? undefined : targetsIn(root).get(schema);
}

export function hasDanglingReference(root: JsonSchema): boolean {
  return [...targetsIn(root).values()].includes(undefined);
}

/** The given schemas, with those that they refer to or combine, up to `max` in all. */
export function unfold(root: JsonSchema, schemas: unknown[], max = Infinity): JsonSchema[] {
  const found = new Set(schemas.filter(isRecord));
  for (const schema of found) {
    for (const group of [[targetOf(schema, root)], schema.allOf, schema.anyOf, schema.oneOf]) {
      for (const part of listOf(group).slice(0, max)) {
        if (isRecord(part) && found.size < max) found.add(part);
      }
    }
  }
  return [...found];
}

/** Every schema that is inside the root, or that one of those refers to. */
export function everySchemaIn(root: JsonSchema): Set<JsonSchema> {
  const schemas = new Set([root]);
  for (const schema of schemas) {
    for (const next of [targetOf(schema, root), ...subschemasOf(schema)]) {
      if (isRecord(next)) schemas.add(next);
    }
  }
  return schemas;
}
