import { messageOf } from '@tesseron/core/internal';
import type { Connection } from '../client/connection.js';
import { textOf } from '../client/long-text.js';
import { el, form, problemLine, submitButton } from '../dom.js';

// The connect control's button copies a whole sentence, which is meant for a model.
const CODE_IN_SENTENCE = /\b[A-Z\d]{4}-[A-Z\d]{2}\b/;

export function claimForm(connection: Connection, onPaired: () => unknown): HTMLElement {
  const input = el('input', {
    id: 'claim-code',
    className: 'mono',
    placeholder: 'XXXX-XX',
    required: true,
    spellcheck: false,
    autocapitalize: 'characters',
  });
  const problem = problemLine();
  let isClaiming = false;
  const claim = async (): Promise<void> => {
    // A code works once, so a second press would report a failure after a success.
    if (isClaiming) return;
    isClaiming = true;
    problem.textContent = '';
    try {
      const code = CODE_IN_SENTENCE.exec(input.value)?.[0] ?? input.value;
      textOf(await connection.callTool('tesseron__claim_session', { code }));
      input.value = '';
      onPaired();
    } catch (error) {
      problem.textContent = messageOf(error);
    } finally {
      isClaiming = false;
    }
  };
  const label = el('label', { htmlFor: input.id, className: 'eyebrow' }, 'Claim code');
  const element = form(claim, label, el('div', 'joined', input, submitButton('Pair')), problem);
  element.className = 'claim';
  return element;
}
