import { h, show } from '../dom.js';
import { brokenRule } from './rules.js';
import { createWidget, type FieldSpec, type Widget } from './widgets.js';

/** How the default messages of zod and Valibot begin. They are written for programmers. */
const STOCK_MESSAGE = /^(Too (small|big)|Invalid [a-z]+): /;

/** `postalCode` and `postal_code` both become "Postal code". */
function humanise(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])(?![A-Z])/g, (_, end, start) => `${end} ${start.toLowerCase()}`)
    .replace(/[_-]+/g, ' ')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || name;
}

/** One property of a form: its label, description, widget and problem. */
export class Field {
  readonly name: string;
  readonly element: HTMLElement;
  readonly #spec: FieldSpec;
  readonly #widget: Widget;
  readonly #problem: HTMLElement;

  constructor(spec: FieldSpec) {
    const { name, schema, id, say } = spec;
    const widget = createWidget(spec);
    const { kind, element, inputs } = widget;
    this.name = name;
    this.#spec = spec;
    this.#widget = widget;
    this.#problem = h('p', { id: `${id}-problem`, class: 'problem', hidden: true });

    const title = typeof schema.title === 'string' && schema.title ? schema.title : humanise(name);
    const hint = h('p', { id: `${id}-hint`, class: 'muted' });
    show(hint, typeof schema.description === 'string' && schema.description);
    // The live region is always there, or its first message would go unannounced.
    const problem = h('div', { 'aria-live': 'polite' }, this.#problem);
    for (const input of inputs) {
      input.setAttribute('aria-describedby', `${hint.id} ${this.#problem.id}`);
    }

    if (kind === 'switch') {
      const label = h('label', { class: 'option' }, element, title);
      this.element = h('div', { class: 'field' }, label, hint, problem);
    } else if (kind === 'group') {
      const legend = h('legend', { class: 'name' }, title);
      this.element = h('fieldset', { class: 'field' }, legend, hint, element, problem);
    } else {
      element.toggleAttribute('required', widget.isRequired);
      const optional = !widget.isRequired && h('span', { class: 'muted' }, ` (${say('optional')})`);
      const label = h('p', { class: 'name' }, h('label', { for: id }, title), optional);
      this.element = h('div', { class: 'field' }, label, hint, element, problem);
    }
  }

  /** The value entered, or `undefined` to leave the property out. */
  read(): unknown {
    return this.#widget.read();
  }

  /** @param fromApp What the app's validator says. Words that the app chose are preferred. */
  problem(fromApp: string | undefined): string | undefined {
    const { schema, say } = this.#spec;
    const { inputs, isRequired } = this.#widget;
    if (inputs[0]?.validity.badInput) {
      return say(inputs[0].type === 'number' ? 'notNumber' : 'notDate');
    }
    const value = this.read();
    if (value === undefined) return isRequired ? say('required') : fromApp;
    const own = brokenRule(schema, value, say);
    return fromApp === undefined || STOCK_MESSAGE.test(fromApp) ? (own ?? fromApp) : fromApp;
  }

  showProblem(problem: string | undefined): void {
    show(this.#problem, problem);
    for (const input of this.#widget.inputs) input.setAttribute('aria-invalid', `${!!problem}`);
  }

  focusIfInvalid(): boolean {
    if (!this.#problem.hidden) this.#widget.inputs[0]?.focus();
    return !this.#problem.hidden;
  }
}
