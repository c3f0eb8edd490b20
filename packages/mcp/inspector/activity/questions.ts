import type { CreateMessageRequestParams } from '@modelcontextprotocol/client';
import type { Params } from '../client/session.js';
import { codeBlock } from '../code-block.js';
import { button, type Child, el, form, problemLine, submitButton } from '../dom.js';
import { reportUnreadable } from '../forms/controls.js';
import { objectControl } from '../forms/fields.js';
import { labelled } from '../forms/labelled.js';
import { asSchema, asText, propertiesOf } from '../forms/schema.js';

export interface Respondent {
  answer(result: object, summary: string, detail?: unknown): void;
  refuse(): void;
}

function frame(heading: string, element: HTMLElement): HTMLElement {
  element.prepend(el('p', 'eyebrow', heading));
  return Object.assign(element, { className: 'question', ariaLabel: heading });
}

function choices(yes: HTMLElement | undefined, respondent: Respondent): HTMLElement {
  return el(
    'div',
    'buttons',
    yes,
    button('Decline', () => respondent.answer({ action: 'decline' }, 'Declined')),
    button('Dismiss', () => respondent.answer({ action: 'cancel' }, 'Dismissed'), 'quiet'),
  );
}

function formQuestion({ message, requestedSchema }: Params, respondent: Respondent): HTMLElement {
  const schema = asSchema(requestedSchema);
  const properties = propertiesOf(schema);
  const defaults = Object.fromEntries(properties.map(([name, field]) => [name, field.default]));
  const fields = objectControl(schema, defaults);
  const problem = problemLine();
  const accept = (): void => {
    const content = fields.value();
    respondent.answer({ action: 'accept', content }, 'Accepted', fields.read());
  };
  return form(
    () => reportUnreadable(problem, accept),
    el('p', 'asked', asText(message)),
    fields.element,
    problem,
    choices(submitButton(properties.length ? 'Accept' : 'Confirm'), respondent),
  );
}

function urlQuestion({ message, url }: Params, respondent: Respondent): HTMLElement {
  const href = `${url}`;
  const onclick = (): void => respondent.answer({ action: 'accept' }, `Opened ${href}`);
  const properties = { href, target: '_blank', rel: 'noopener noreferrer', onclick };
  const link =
    /^https?:/i.test(href) && URL.canParse(href)
      ? el('a', { ...properties, className: 'button primary' }, `Open ${new URL(href).host}`)
      : undefined;
  const parts = [el('p', 'asked', asText(message)), codeBlock(href), choices(link, respondent)];
  return el('form', {}, ...parts);
}

function samplingQuestion(params: Params, respondent: Respondent): HTMLElement {
  const { messages, maxTokens } = params as CreateMessageRequestParams;
  const prompts: Child[] = messages
    .flatMap(({ content }) => content)
    .map((block) => block.type === 'text' && codeBlock(block.text));
  const reply = el('textarea', { rows: 3 });
  const send = (): void => {
    const content = { type: 'text', text: reply.value };
    const result = { role: 'assistant', model: 'inspector', stopReason: 'endTurn', content };
    respondent.answer(result, 'Replied', reply.value);
  };
  return form(
    send,
    ...prompts,
    labelled(reply, { name: 'Reply as the model', summary: `up to ${maxTokens} tokens` }),
    el('div', 'buttons', submitButton('Reply'), button('Refuse', respondent.refuse)),
  );
}

/** An elicitation or sampling request, for a person to answer. */
export function questionView(method: string, params: Params, respondent: Respondent): HTMLElement {
  if (method === 'sampling/createMessage') {
    return frame('The app asks the model', samplingQuestion(params, respondent));
  }
  const view = params.mode === 'url' ? urlQuestion : formQuestion;
  return frame('The app asks the user', view(params, respondent));
}
