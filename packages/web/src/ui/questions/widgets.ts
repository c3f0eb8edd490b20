import type { JsonSchema } from '@tesseron/core/internal';
import { h } from '../dom.js';
import type { Say } from '../labels.js';

export interface FieldSpec {
  name: string;
  schema: JsonSchema;
  /** Unique in the dialog. A property's name could clash with another id, or hold spaces. */
  id: string;
  isRequired: boolean;
  say: Say;
}

/** What a person fills in for one property. */
export interface Widget {
  kind: 'entry' | 'switch' | 'group';
  element: HTMLElement;
  inputs: (HTMLInputElement | HTMLSelectElement)[];
  /** Whether leaving it empty is a problem. */
  isRequired: boolean;
  read(): unknown;
}

interface Choice {
  value: unknown;
  title: string;
}

const INPUT_TYPES = new Map<unknown, string>([
  ['email', 'email'],
  ['uri', 'url'],
  ['date', 'date'],
  ['date-time', 'datetime-local'],
]);

/** Reads each way in which MCP lists choices: `enum`, with or without `enumNames`, and `const`s. */
function choicesOf(schema: JsonSchema): Choice[] | undefined {
  const { enum: values, enumNames, oneOf, anyOf } = schema;
  if (Array.isArray(values)) {
    const titles = Array.isArray(enumNames) ? enumNames : [];
    return values.map((value, index) => ({ value, title: String(titles[index] ?? value) }));
  }
  const options = oneOf ?? anyOf ?? [schema];
  if (!Array.isArray(options) || options.some((option) => option?.const === undefined)) return;
  return options.map(({ const: value, title = value }) => ({ value, title: String(title) }));
}

function createSwitch({ id, name, schema }: FieldSpec): Widget {
  const input = h('input', { id, name, type: 'checkbox', checked: schema.default === true });
  const read = (): boolean => input.checked;
  return { kind: 'switch', element: input, inputs: [input], isRequired: false, read };
}

function createGroup({ name, schema, isRequired }: FieldSpec, choices: Choice[]): Widget {
  const initial = Array.isArray(schema.default) ? schema.default : undefined;
  const inputs = choices.map(({ value }) =>
    h('input', { name, type: 'checkbox', value: String(value), checked: initial?.includes(value) }),
  );
  const labels = choices.map(({ title }, at) => h('label', { class: 'option' }, inputs[at], title));
  return {
    kind: 'group',
    element: h('div', { class: 'options' }, ...labels),
    inputs,
    isRequired,
    read() {
      const chosen = choices.filter((_, at) => inputs[at]?.checked).map(({ value }) => value);
      return chosen.length || isRequired || initial ? chosen : undefined;
    },
  };
}

function createSelect({ id, name, schema, isRequired, say }: FieldSpec, given: Choice[]): Widget {
  const hasDefault = given.some(({ value }) => value === schema.default);
  const choices = hasDefault ? given : [{ value: undefined, title: say('choose') }, ...given];
  const options = choices.map(({ value, title }) =>
    h('option', { value: String(value ?? ''), selected: value === schema.default }, title),
  );
  const select = h('select', { id, name, class: 'entry' }, ...options);
  return {
    kind: 'entry',
    element: select,
    inputs: [select],
    isRequired: isRequired || hasDefault,
    read: () => choices[select.selectedIndex]?.value,
  };
}

/** An instant as a `datetime-local` input wants it: the wall clock here, with no zone. */
function toLocalTime(instant: string): string {
  const date = new Date(instant);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toJSON()?.slice(0, 19) ?? '';
}

function createEntry({ id, name, schema, isRequired }: FieldSpec): Widget {
  const isNumber = schema.type === 'number' || schema.type === 'integer';
  const type = isNumber ? 'number' : (INPUT_TYPES.get(schema.format) ?? 'text');
  const isInstant = type === 'datetime-local';
  const initial = String(schema.default ?? '');
  const value = isInstant ? toLocalTime(initial) : initial;
  const step = schema.type === 'number' && 'any';
  const input = h('input', { id, name, type, step, value, class: 'entry' });
  // Left out, a property gets its default back. So emptied text is sent, and the rest is required.
  const sendsEmpty = !!initial && type === 'text' && !isRequired;
  return {
    kind: 'entry',
    element: input,
    inputs: [input],
    isRequired: isRequired || (!!initial && !sendsEmpty),
    read() {
      if (!input.value) return sendsEmpty ? '' : undefined;
      if (isInstant) return new Date(input.value).toJSON() ?? undefined;
      return isNumber ? Number(input.value) : input.value;
    },
  };
}

export function createWidget(spec: FieldSpec): Widget {
  const { schema } = spec;
  if (schema.type === 'boolean') return createSwitch(spec);
  if (schema.items) return createGroup(spec, choicesOf(schema.items as JsonSchema) ?? []);
  const choices = choicesOf(schema);
  return choices ? createSelect(spec, choices) : createEntry(spec);
}
