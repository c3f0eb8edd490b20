import { pageIntro } from './browse/overview-page.js';
import type { Connection } from './client/connection.js';
import { tokenInLink } from './client/token.js';
import { el, form, problemLine, submitButton } from './dom.js';
import { labelled } from './forms/labelled.js';

const WHERE = 'Open the link that tesseron-mcp serve printed, or paste it or its token here.';
const WRONG = 'The gateway did not accept that token. Copy it again from the terminal.';

/** Stands in for the rest of the page while the gateway wants a token. */
export function tokenPage(connection: Connection): HTMLElement {
  const input = el('input', { type: 'password', className: 'mono' });
  const problem = problemLine();
  const unlock = (): void => {
    const typed = input.value.trim();
    problem.textContent = '';
    void connection.connect(tokenInLink(typed) ?? typed);
  };
  const fields = [
    pageIntro('This gateway needs its token', WHERE),
    labelled(input, { name: 'Token', required: true }),
    problem,
    el('div', 'buttons', submitButton('Connect')),
  ];
  const element = el(
    'main',
    { className: 'gate', hidden: true },
    el('div', 'panel', form(unlock, ...fields)),
  );
  connection.onState((state) => {
    element.hidden = state.status !== 'locked';
    if (state.status === 'open') input.value = '';
    if (state.status !== 'locked') return;
    problem.textContent = state.hadToken ? WRONG : '';
    input.focus();
    input.select();
  });
  return element;
}
