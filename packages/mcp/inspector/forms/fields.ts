import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { button, el } from '../dom.js';
import {
  type Control,
  checkboxControl,
  isSame,
  jsonControl,
  multipleControl,
  numberControl,
  selectControl,
  textControl,
} from './controls.js';
import { fileControl } from './file-control.js';
import { labelled } from './labelled.js';
import {
  asList,
  asSchema,
  asText,
  choicesOf,
  propertiesOf,
  summaryOf,
  takesNull,
  withoutNull,
} from './schema.js';

interface Field extends Control {
  /** What to send, or `undefined` to leave the field out. */
  value(): unknown;
}

export interface ObjectControl extends Control {
  /** The object as it stands, even with nothing entered. */
  value(): Record<string, unknown>;
}

const BOOLEANS = [true, false].map((value) => ({ value, label: `${value}` }));

function controlFor(schema: JsonSchema, initial: unknown, required: boolean): Control {
  const { type } = schema;
  const choices = choicesOf(schema);
  if (choices) return selectControl(schema, choices, initial);
  if (type === 'string' && schema.format === 'binary') return fileControl(initial);
  if (type === 'string') return textControl(schema, initial);
  if (type === 'number' || type === 'integer') return numberControl(schema, initial);
  if (type === 'boolean') {
    return required ? checkboxControl(initial) : selectControl(schema, BOOLEANS, initial);
  }
  if (type === 'array' && isRecord(schema.items) && !schema.prefixItems) {
    const itemChoices = choicesOf(schema.items);
    return itemChoices ? multipleControl(itemChoices, initial) : listControl(schema, initial);
  }
  return propertiesOf(schema).length ? objectControl(schema, initial) : jsonControl(initial);
}

/** Whether `value` has all that `given` has. A form may add the required fields that were missing. */
function keeps(value: unknown, given: unknown): boolean {
  if (given === undefined) return true;
  if (Array.isArray(value) && Array.isArray(given)) {
    return value.length === given.length && given.every((item, at) => keeps(value[at], item));
  }
  if (!isRecord(value) || !isRecord(given)) return isSame(value, given);
  return Object.entries(given).every(([key, item]) => keeps(value[key], item));
}

function fieldFor(name: string, declared: JsonSchema, initial: unknown, required: boolean): Field {
  const schema = withoutNull(declared);
  const isNullable = takesNull(declared);
  const valueIn = (control: Control): unknown => {
    const entered = control.read();
    if (entered !== undefined || !required) return entered;
    return isNullable ? null : control.blank?.();
  };
  const fitted = controlFor(schema, initial, required && !isNullable);
  // A value that its control would change is edited as JSON, so that nothing typed is lost.
  const control = keeps(valueIn(fitted), initial) ? fitted : jsonControl(initial);
  const element = labelled(control.element, {
    name: asText(schema.title) || name,
    summary: summaryOf(schema),
    description: asText(schema.description),
    required,
  });
  return { element, read: control.read, value: () => valueIn(control) };
}

function listControl(schema: JsonSchema, initial: unknown): Control {
  const items = new Set<Field>();
  const addButton = button('Add item', () => add().querySelector<HTMLElement>(FOCUSABLE)?.focus());
  const element = el('div', 'group', addButton);
  const add = (value?: unknown): HTMLElement => {
    const item = fieldFor('Item', asSchema(schema.items), value, true);
    const remove = (): void => {
      items.delete(item);
      row.remove();
      addButton.focus();
    };
    const row = el('div', 'item', item.element, button('Remove', remove, 'quiet'));
    items.add(item);
    addButton.before(row);
    return row;
  };
  for (const value of asList(initial)) add(value);
  const read = (): unknown =>
    items.size ? Array.from(items, (item) => item.value() ?? null) : undefined;
  return { element, read, blank: () => [] };
}

export const FOCUSABLE = 'input, select, textarea, button, a[href]';

/** A field for each property, and for each key of `initial` that the schema does not know. */
export function objectControl(schema: JsonSchema, initial?: unknown): ObjectControl {
  const given = new Map(Object.entries(asSchema(initial)));
  const properties = new Map(propertiesOf(schema));
  const required = new Set(asList(schema.required));
  const fields = Array.from(new Set([...properties.keys(), ...given.keys()]), (key) => {
    return { key, ...fieldFor(key, properties.get(key) ?? {}, given.get(key), required.has(key)) };
  });
  const whole = (): Record<string, unknown> => {
    const entries = fields.map(({ key, value }) => [key, value()]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  };
  return {
    element: el('div', 'group', ...fields.map(({ element }) => element)),
    read: () => (fields.some(({ read }) => read() !== undefined) ? whole() : undefined),
    blank: whole,
    value: whole,
  };
}
