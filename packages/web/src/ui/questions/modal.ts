import type { Answer } from '@tesseron/core';
import { closestAround, createOuterHost, isVisible } from '../beside-dialogs.js';
import { button, h, icon } from '../dom.js';
import type { Say } from '../labels.js';
import type { Body } from './form.js';

/** The control that asks. */
export interface Place {
  root: ShadowRoot;
  say: Say;
  /** Aborts when the control leaves the page. */
  removed: AbortSignal;
}

export interface ModalParts {
  asker: string;
  title: string;
  yes: string;
  no: string;
  createBody(dialog: HTMLElement): Body;
  /** Aborts when no answer is wanted any more. */
  signal: AbortSignal;
  /** May set `aria-disabled` on the button for yes. With a guard, neither button starts focused. */
  guard?(yes: HTMLElement, closed: AbortSignal): void;
}

/** Inside a hidden control a modal dialog would block the page unseen, so it gets another host. */
function attach(dialog: HTMLDialogElement, root: ShadowRoot): Element {
  const isHidden = !isVisible(root.host) || closestAround(root.host, '[aria-hidden="true"]');
  return isHidden
    ? document.body.appendChild(createOuterHost(root.host, dialog))
    : root.appendChild(dialog);
}

/** Shows a modal dialog, until it is answered or no longer wanted. */
export function showModal(parts: ModalParts, { root, removed }: Place): Promise<Answer> {
  return new Promise((resolve) => {
    const { guard } = parts;
    const dialog = h('dialog', {
      'data-tesseron': 'question',
      part: 'dialog',
      'aria-labelledby': 'question',
      'aria-describedby': 'asker',
    });
    const body = parts.createBody(dialog);
    const heading = h('h2', { id: 'question', tabindex: guard && '-1' }, parts.title);
    const asker = h('p', { id: 'asker', class: 'asker muted' }, icon('spark'), parts.asker);
    const cancel = button('', () => close({ action: 'decline' }));
    cancel.append(parts.no);
    const confirm = h('button', { class: 'primary', part: 'button' }, parts.yes);
    const content = h('div', { class: 'question' }, h('div', {}, asker, heading), ...body.elements);
    const answers = h('div', { class: 'answers' }, cancel, confirm);
    dialog.append(h('form', { novalidate: true }, content, answers));

    const attached = attach(dialog, root);
    const open = new AbortController();
    const { signal } = open;
    const close = (answer: Answer): void => {
      open.abort();
      // Closing comes first, because that is what gives the focus back.
      dialog.close();
      attached.remove();
      resolve(answer);
    };
    const dismiss = (): void => close({ action: 'cancel' });
    parts.signal.addEventListener('abort', dismiss, { signal });
    removed.addEventListener('abort', dismiss, { signal });
    dialog.addEventListener('close', dismiss, { signal });
    // Enter in a field clicks it too. No `submit` event comes in a frame without `allow-forms`.
    confirm.addEventListener('click', async (event) => {
      event.preventDefault();
      // A double click or a held key was meant for the question before this one.
      if (event.detail > 1 || confirm.ariaDisabled) return;
      const answer = await body.accept();
      if (answer) close(answer);
    });
    // At the window, because dialog libraries take Escape on its way down through the document.
    const keepEscape = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape' || !event.composedPath().includes(dialog)) return;
      event.stopImmediatePropagation();
      if (event.repeat) event.preventDefault();
    };
    addEventListener('keydown', keepEscape, { capture: true, signal });
    dialog.addEventListener('keydown', (event) => {
      if (event.repeat && event.key === 'Enter') event.preventDefault();
      // The page's shortcuts cannot tell that a field in a shadow root has the focus.
      event.stopPropagation();
    });

    dialog.showModal();
    // Never Confirm: the person may be typing elsewhere as the dialog opens.
    const field = content.querySelector<HTMLElement>('input, select');
    (guard ? heading : (field ?? cancel)).focus({ preventScroll: true });
    guard?.(confirm, signal);
    dialog.scrollTop = 0;
  });
}
