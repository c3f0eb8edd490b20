import type { Answer, FileRequest, Question } from '@tesseron/core';
import { invalidParams } from '@tesseron/core/internal';
import { closestAround, createOuterHost, isVisible } from '../beside-dialogs.js';
import { button, h, icon } from '../dom.js';
import type { Say } from '../labels.js';
import { createFilePicker } from './file-picker.js';
import { type Body, createForm } from './form.js';

export type Asked = Question | (FileRequest & { kind: 'file'; question: string });

/** The control that asks. */
export interface Place {
  root: ShadowRoot;
  say: Say;
  /** Aborts when the control leaves the page. */
  removed: AbortSignal;
}

function createDestination(url: string, say: Say): Body {
  let address: URL;
  try {
    address = new URL(url);
  } catch {
    throw invalidParams(`The url "${url}" cannot be opened. Check its host and port.`);
  }
  // As the browser reads it, so that neither `user@` nor look-alike letters can pose as the host.
  const { host, href } = address;
  const lines = [h('p', {}, say('opens', { host })), h('code', { class: 'literal' }, href)];
  return {
    elements: [h('div', { class: 'destination' }, ...lines)],
    accept() {
      window.open(href, '_blank', 'noopener,noreferrer');
      return true;
    },
  };
}

function createBody(question: Asked, dialog: HTMLElement, say: Say): Body {
  if (question.kind === 'form') return createForm(question, dialog, say);
  if (question.kind === 'url') return createDestination(question.url, say);
  if (question.kind === 'file') return createFilePicker(question, say);
  return { elements: [], accept: () => true };
}

/** Inside a hidden control a modal dialog would block the page unseen, so it gets another host. */
function attach(dialog: HTMLDialogElement, root: ShadowRoot): Element {
  const isHidden = !isVisible(root.host) || closestAround(root.host, '[aria-hidden="true"]');
  return isHidden
    ? document.body.appendChild(createOuterHost(root.host, dialog))
    : root.appendChild(dialog);
}

/** Shows one question as a modal dialog, until it is answered or no longer wanted. */
export function showQuestion(question: Asked, { root, say, removed }: Place): Promise<Answer> {
  return new Promise((resolve) => {
    const dialog = h('dialog', {
      'data-tesseron': 'question',
      part: 'dialog',
      'aria-labelledby': 'question',
      'aria-describedby': 'asker',
    });
    const body = createBody(question, dialog, say);
    const asker = say('askedBy', { agent: question.agent.name, action: question.action });
    const header = h(
      'div',
      {},
      h('p', { id: 'asker', class: 'asker muted' }, icon('spark'), asker),
      h('h2', { id: 'question' }, question.question),
    );
    const cancel = button('', () => close({ action: 'decline' }));
    cancel.append(say('cancel'));
    const confirm = h('button', { class: 'primary', part: 'button' }, say('confirm'));
    const content = h('div', { class: 'question' }, header, ...body.elements);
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
    question.signal.addEventListener('abort', dismiss, { signal });
    removed.addEventListener('abort', dismiss, { signal });
    dialog.addEventListener('close', dismiss, { signal });
    // Enter in a field clicks it too. No `submit` event comes in a frame without `allow-forms`.
    confirm.addEventListener('click', async (event) => {
      event.preventDefault();
      // A double click or a held key was meant for the question before this one.
      if (event.detail > 1) return;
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
    (content.querySelector<HTMLElement>('input, select') ?? cancel).focus({ preventScroll: true });
    dialog.scrollTop = 0;
  });
}
