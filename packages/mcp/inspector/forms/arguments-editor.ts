import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { button, el, fill } from '../dom.js';
import { jsonControl, reportUnreadable, Unreadable } from './controls.js';
import { objectControl } from './fields.js';
import { propertiesOf, takesNothing } from './schema.js';

type Arguments = Record<string, unknown>;
type Mode = 'Form' | 'JSON';

/** What was last typed for an action. It outlasts the editor, which a change of schema replaces. */
export interface Draft {
  mode?: Mode;
  args?: Arguments;
}

export interface ArgumentsEditor {
  element: HTMLElement;
  /** Throws `Unreadable`. */
  read(): Arguments;
}

const NO_INPUT =
  'No schema, so a model sends no arguments. If the handler needs any, add .input(schema).';
const NO_FIELDS = 'No form can be built from this schema. Use JSON.';

function asForm(schema: JsonSchema, args: Arguments | undefined): ArgumentsEditor {
  const { element, value } = objectControl(schema, args);
  if (!element.hasChildNodes())
    element.append(el('p', 'hint', takesNothing(schema) ? NO_INPUT : NO_FIELDS));
  return { element, read: value };
}

function asJson(args: Arguments = {}): ArgumentsEditor {
  const { element, read } = jsonControl(args);
  element.ariaLabel = 'Arguments as JSON';
  element.classList.add('tall');
  return {
    element,
    read() {
      const value = read() ?? {};
      if (isRecord(value)) return value;
      throw new Unreadable(element, 'MCP takes arguments as one JSON object, such as {"id": 1}.');
    },
  };
}

/** An action's arguments as a form or as JSON, each a view of the same value. */
export function argumentsEditor(
  schema: JsonSchema,
  draft: Draft,
  problem: HTMLElement,
): ArgumentsEditor {
  const body = el('div');
  let editor: ArgumentsEditor;
  const save = (): void => {
    draft.args = editor.read();
  };
  const show = (mode: Mode): void => {
    draft.mode = mode;
    editor = mode === 'Form' ? asForm(schema, draft.args) : asJson(draft.args);
    fill(body, editor.element);
    for (const each of switches) each.ariaPressed = `${each.textContent === mode}`;
  };
  const switches = (['Form', 'JSON'] as const).map((mode) =>
    button(mode, () =>
      reportUnreadable(problem, () => {
        save();
        show(mode);
      }),
    ),
  );
  const saveIfReadable = (): void => {
    try {
      save();
    } catch {
      // Half-typed JSON is reported only when it is used.
    }
  };
  body.addEventListener('input', saveIfReadable);
  body.addEventListener('click', saveIfReadable);

  const isOpenEnded = !propertiesOf(schema).length && !takesNothing(schema);
  show(draft.mode ?? (isOpenEnded ? 'JSON' : 'Form'));
  const modes = el(
    'div',
    { className: 'switch', role: 'group', ariaLabel: 'Edit as' },
    ...switches,
  );
  const heading = el('div', 'section-head', el('h2', {}, 'Arguments'), modes);
  return { element: el('div', 'stack', heading, body), read: () => editor.read() };
}
