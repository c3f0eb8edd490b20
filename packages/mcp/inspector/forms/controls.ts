import { type JsonSchema, messageOf } from '@tesseron/core/internal';
import { el } from '../dom.js';
import { asList, asText, type Choice, shown } from './schema.js';

export interface Control {
  element: HTMLElement;
  /** What was entered, or `undefined` if nothing was. Throws `Unreadable`. */
  read(): unknown;
  /** What stands for nothing, where a value is required. */
  blank?(): unknown;
}

/** What was typed is no value at all. A value that breaks the schema is the app's to refuse. */
export class Unreadable extends Error {
  constructor(
    readonly element: HTMLElement,
    message: string,
  ) {
    super(message);
  }
}

const INPUT_TYPES = new Map<unknown, string>([
  ['email', 'email'],
  ['date', 'date'],
]);
const LONG_TEXT = 200;

export const isSame = (one: unknown, other: unknown): boolean =>
  JSON.stringify(one) === JSON.stringify(other);

const placeholderOf = (schema: JsonSchema): string =>
  schema.default === undefined ? '' : `Default: ${shown(schema.default)}`;

function limit(element: HTMLElement, limits: Record<string, unknown>): void {
  for (const [attribute, value] of Object.entries(limits)) {
    if (typeof value === 'number') element.setAttribute(attribute, `${value}`);
  }
}

export function textControl(schema: JsonSchema, initial: unknown): Control {
  const value = asText(initial) ?? '';
  const isLong = value.includes('\n') || Number(schema.maxLength) > LONG_TEXT;
  const type = INPUT_TYPES.get(schema.format) ?? 'text';
  const element = isLong ? el('textarea', { rows: 2 }) : el('input', { type });
  const example = schema.format === 'date-time' ? '2030-01-31T09:00:00Z' : '';
  const placeholder = placeholderOf(schema) || example;
  Object.assign(element, { value, placeholder, spellcheck: false, autocapitalize: 'off' });
  limit(element, { minlength: schema.minLength });
  return { element, read: () => element.value || undefined, blank: () => '' };
}

export function numberControl(schema: JsonSchema, initial: unknown): Control {
  const element = el('input', {
    type: 'number',
    step: schema.type === 'integer' ? '1' : 'any',
    value: typeof initial === 'number' ? `${initial}` : '',
    placeholder: placeholderOf(schema),
  });
  limit(element, { min: schema.minimum, max: schema.maximum });
  const read = (): unknown => {
    if (element.validity.badInput) throw new Unreadable(element, 'This is not a number.');
    return element.value ? element.valueAsNumber : undefined;
  };
  return { element, read };
}

export function checkboxControl(initial: unknown): Control {
  const element = el('input', { type: 'checkbox', checked: initial === true });
  return { element, read: () => element.checked || undefined, blank: () => false };
}

export function selectControl(schema: JsonSchema, choices: Choice[], initial: unknown): Control {
  const element = el('select', {}, el('option', { value: '' }, placeholderOf(schema) || 'Not set'));
  for (const { label } of choices) element.append(el('option', {}, label || '""'));
  element.selectedIndex = choices.findIndex(({ value }) => isSame(value, initial)) + 1;
  return { element, read: () => choices[element.selectedIndex - 1]?.value };
}

export function multipleControl(choices: Choice[], initial: unknown): Control {
  const element = el('div', 'choices');
  const boxes = choices.map(({ value, label }) => {
    const checked = asList(initial).some((item) => isSame(item, value));
    const box = el('input', { type: 'checkbox', checked });
    element.append(el('label', {}, box, label || '""'));
    return box;
  });
  const read = (): unknown => {
    const values = choices.filter((_, at) => boxes[at]?.checked).map(({ value }) => value);
    return values.length ? values : undefined;
  };
  return { element, read, blank: () => [] };
}

export function jsonControl(initial: unknown): Control {
  const value = JSON.stringify(initial, null, 2) ?? '';
  const element = el('textarea', { className: 'mono', value, rows: 2, placeholder: 'JSON' });
  Object.assign(element, { spellcheck: false, autocapitalize: 'off' });
  const read = (): unknown => {
    try {
      return element.value.trim() ? JSON.parse(element.value) : undefined;
    } catch (error) {
      throw new Unreadable(element, `This is not JSON: ${messageOf(error)}`);
    }
  };
  return { element, read };
}

/** Does what needs the controls' values, or says why not and goes to the one at fault. */
export function reportUnreadable(problem: HTMLElement, use: () => void): void {
  try {
    problem.textContent = '';
    use();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    problem.textContent = error.message;
    error.element.focus();
  }
}
