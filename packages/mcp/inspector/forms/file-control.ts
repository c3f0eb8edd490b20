import { readDataUrlHead, toDataUrl } from '@tesseron/core/internal/files';
import { button, el } from '../dom.js';
import type { Control } from './controls.js';
import { asText } from './schema.js';

/** A longer text would stall a text field. */
const MAX_TYPED_LENGTH = 2000;

/** Text, as an agent would give it, or a file from this computer as a `data:` URL. */
export function fileControl(initial: unknown): Control {
  const text = el('input', { ariaLabel: 'As text', spellcheck: false, autocapitalize: 'off' });
  const picker = el('input', { type: 'file', hidden: true });
  const element = el(
    'div',
    'item',
    text,
    button('Choose a file', () => picker.click()),
    picker,
  );
  let chosen: string | undefined;
  const choose = (url: string): void => {
    chosen = url;
    text.value = '';
    text.placeholder = readDataUrlHead(url).name ?? 'A file';
  };

  const given = asText(initial) ?? '';
  if (given.length > MAX_TYPED_LENGTH || given.includes('\n')) choose(given);
  else text.value = given;
  text.oninput = () => {
    chosen = undefined;
    text.placeholder = '';
  };
  picker.onchange = async () => {
    const [file] = picker.files ?? [];
    if (file) choose(await toDataUrl(file));
    // Or the same file, once edited, could not be chosen again.
    picker.value = '';
    element.dispatchEvent(new Event('input', { bubbles: true }));
  };
  return { element, read: () => chosen ?? (text.value || undefined), blank: () => '' };
}
