import { el } from '../dom.js';
import type { Draft } from './arguments-editor.js';
import { type Caption, labelled } from './labelled.js';
import { asText } from './schema.js';

export interface TextFields {
  element: HTMLElement;
  inputs: Map<string, HTMLInputElement>;
  values(): Map<string, string>;
}

/** For a prompt's arguments and a template's variables, which MCP knows only as strings. */
export function textFields(captions: Caption[], draft: Draft): TextFields {
  const element = el('div', 'group');
  const inputs = new Map<string, HTMLInputElement>();
  for (const caption of captions) {
    const value = asText(draft.args?.[caption.name]) ?? '';
    const input = el('input', { value, spellcheck: false, autocapitalize: 'off' });
    inputs.set(caption.name, input);
    element.append(labelled(input, caption));
  }
  const values = (): Map<string, string> =>
    new Map(Array.from(inputs, ([name, { value }]) => [name, value]));
  element.oninput = () => {
    draft.args = Object.fromEntries(values());
  };
  return { element, inputs, values };
}
