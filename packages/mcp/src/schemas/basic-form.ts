import type { JsonSchema } from '@tesseron/core/internal';
import type { McpForm } from './form.js';

type Fields = Record<string, unknown>;

interface Option {
  const: string;
  title: string;
}

function optionsOf({ anyOf, enum: values }: JsonSchema): Option[] {
  return (
    (anyOf as Option[]) ?? (values as string[]).map((value) => ({ const: value, title: value }))
  );
}

function withPlainChoice({ oneOf, ...field }: JsonSchema): JsonSchema {
  if (!oneOf) return field;
  const options = oneOf as Option[];
  return {
    ...field,
    enum: options.map((each) => each.const),
    enumNames: options.map(({ title }) => title),
  };
}

/**
 * A form for 2025-06-18, which has no multi-select and titles a choice another way. Each option of
 * a multi-select becomes a switch, and `toValue` gathers the switches into a list again.
 */
export function toBasicForm(form: McpForm): {
  requestedSchema: McpForm;
  toValue(content: Fields): Fields;
} {
  const fields = new Map<string, JsonSchema>();
  /** For each multi-select, the value that each of its switches stands for. */
  const selects = new Map<string, Map<string, string>>();
  for (const [name, field] of Object.entries<JsonSchema>(form.properties)) {
    if (field.type !== 'array') {
      fields.set(name, withPlainChoice(field));
      continue;
    }
    const switches = new Map<string, string>();
    selects.set(name, switches);
    for (const [index, option] of optionsOf(field.items as JsonSchema).entries()) {
      let key = `${name}_${index + 1}`;
      while (Object.hasOwn(form.properties, key) || fields.has(key)) key += '_';
      switches.set(key, option.const);
      fields.set(key, {
        type: 'boolean',
        title: `${field.title ?? name}: ${option.title}`,
        ...(index === 0 && field.description !== undefined && { description: field.description }),
        default: (field.default as string[] | undefined)?.includes(option.const) ?? false,
      });
    }
  }

  const required = form.required?.filter((name) => !selects.has(name)) ?? [];
  const properties = Object.fromEntries(fields) as McpForm['properties'];
  return {
    requestedSchema: { type: 'object', properties, ...(required.length > 0 && { required }) },
    toValue(content) {
      const value = new Map(Object.entries(content));
      for (const [name, switches] of selects) {
        const chosen = [...switches].filter(([key]) => value.get(key) ?? fields.get(key)?.default);
        for (const key of switches.keys()) value.delete(key);
        // An optional list that the person left alone stays out, unless its default was turned off.
        const isWanted =
          form.required?.includes(name) || 'default' in (form.properties[name] ?? {});
        if (chosen.length || isWanted)
          value.set(
            name,
            chosen.map(([, option]) => option),
          );
      }
      return Object.fromEntries(value);
    },
  };
}
