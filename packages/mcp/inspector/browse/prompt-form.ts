import type { CompleteResult, GetPromptResult } from '@modelcontextprotocol/client';
import { contentBlock } from '../activity/content.js';
import type { PromptEntry } from '../client/catalog.js';
import type { Connection } from '../client/connection.js';
import { oneAtATime } from '../client/one-at-a-time.js';
import { el, fill, form, submitButton, uniqueId } from '../dom.js';
import type { Draft } from '../forms/arguments-editor.js';
import { textFields } from '../forms/text-fields.js';
import type { Workbench } from './workbench.js';

function offerCompletions(
  input: HTMLInputElement,
  [prompt, name]: [string, string],
  connection: Connection,
): void {
  const list = el('datalist', { id: uniqueId() });
  const complete = oneAtATime(async () => {
    const ref = { type: 'ref/prompt', name: prompt };
    const values = await connection
      .request<CompleteResult>('completion/complete', {
        ref,
        argument: { name, value: input.value },
      })
      .then(
        ({ completion }) => completion.values,
        () => [],
      );
    fill(list, ...values.map((value) => el('option', { value })));
  });
  input.after(list);
  input.setAttribute('list', list.id);
  input.onfocus = complete;
  input.oninput = complete;
}

export function promptForm(prompt: PromptEntry, draft: Draft, bench: Workbench): HTMLElement {
  const { name, listed } = prompt;
  const fields = textFields(listed?.arguments ?? [], draft);
  for (const [key, input] of fields.inputs) offerCompletions(input, [name, key], bench.connection);
  const get = (): void => {
    const args = Object.fromEntries([...fields.values()].filter(([, value]) => value));
    bench.activity.start<GetPromptResult>({
      title: name,
      args,
      method: 'prompts/get',
      params: { name, arguments: args },
      render: ({ messages }) =>
        messages.map(({ role, content }) =>
          el('div', 'message', el('p', 'eyebrow', role), contentBlock(content, bench.activity)),
        ),
    });
  };
  const element = form(
    get,
    fields.inputs.size > 0 && el('h2', {}, 'Arguments'),
    fields.element,
    el('div', 'buttons', submitButton('Get prompt')),
  );
  element.noValidate = true;
  return element;
}
