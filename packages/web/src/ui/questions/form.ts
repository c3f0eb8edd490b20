import type { Answer, Question } from '@tesseron/core';
import { messageOf, type ValidationIssue, validate } from '@tesseron/core/internal';
import { h, show } from '../dom.js';
import type { Say } from '../labels.js';
import { Field } from './field.js';

/** The part of a dialog that depends on the kind of question. */
export interface Body {
  elements: HTMLElement[];
  /** Runs on Confirm. With no answer, the dialog stays open. */
  accept(): Answer | undefined | Promise<Answer | undefined>;
}

type FormQuestion = Extract<Question, { kind: 'form' }>;

/** What the app's own schema finds wrong. It knows rules that JSON Schema cannot state. */
async function issuesOf({ validator }: FormQuestion, value: unknown): Promise<ValidationIssue[]> {
  try {
    if (validator) await validate(validator, value, 'answer');
    return [];
  } catch (error) {
    const issues = (error as { data?: unknown } | undefined)?.data;
    return Array.isArray(issues) ? issues : [{ message: messageOf(error), path: [] }];
  }
}

/** A field for each property. One is checked once it is left, and all are checked on Confirm. */
export function createForm(question: FormQuestion, dialog: HTMLElement, say: Say): Body {
  const { properties, required } = question.schema;
  const fields = Object.entries(properties).map(([name, schema], index) => {
    const isRequired = Array.isArray(required) && required.includes(name);
    return new Field({ name, schema, id: `field-${index}`, isRequired, say });
  });
  const general = h('p', { class: 'problem', role: 'alert', hidden: true });
  const edited = new Set<Field>();
  const watched = new Set<Field>();
  let wasSubmitted = false;
  let edits = 0;

  /** Shows the problems. Resolves to nothing if the person has typed on in the meantime. */
  const check = async (): Promise<{ value: object; isValid: boolean } | undefined> => {
    const startedAt = edits;
    const entries = fields.map((field) => [field.name, field.read()]);
    const value = Object.fromEntries(entries.filter(([, entered]) => entered !== undefined));
    const issues = await issuesOf(question, value);
    if (edits !== startedAt) return undefined;

    let isValid = !issues.length;
    for (const field of fields) {
      const problem = field.problem(issues.find(({ path }) => path[0] === field.name)?.message);
      if (problem) isValid = false;
      if (wasSubmitted || watched.has(field)) field.showProblem(problem);
    }
    const others = issues.filter(({ path }) => !fields.some(({ name }) => name === path[0]));
    show(general, wasSubmitted && others.map(({ message }) => message).join('\n'));
    return { value, isValid };
  };

  // A message that appeared during a click would move the target from under the pointer.
  let isPressed = false;
  const recheck = (): void => {
    if (!isPressed && (wasSubmitted || watched.size)) void check();
  };
  for (const type of ['pointerdown', 'pointercancel', 'click', 'keydown']) {
    dialog.addEventListener(type, () => {
      const wasPressed = isPressed;
      isPressed = type === 'pointerdown';
      if (wasPressed) recheck();
    });
  }
  for (const field of fields) {
    field.element.addEventListener('input', () => {
      edits++;
      edited.add(field);
      recheck();
    });
    field.element.addEventListener('focusout', () => {
      if (edited.has(field)) watched.add(field);
      recheck();
    });
  }

  return {
    elements: [...fields.map((field) => field.element), general],
    async accept() {
      wasSubmitted = true;
      const checked = await check();
      if (checked?.isValid) return { action: 'accept', value: checked.value };
      if (checked && !fields.some((field) => field.focusIfInvalid())) general.scrollIntoView();
      return undefined;
    },
  };
}
