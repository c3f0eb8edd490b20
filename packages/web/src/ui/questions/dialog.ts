import type { Answer, FileRequest, Question } from '@tesseron/core';
import { invalidParams } from '@tesseron/core/internal';
import { h } from '../dom.js';
import type { Say } from '../labels.js';
import { createFilePicker } from './file-picker.js';
import { type Body, createForm } from './form.js';
import { type ModalParts, type Place, showModal } from './modal.js';

export type Asked = Question | (FileRequest & { kind: 'file'; question: string });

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

/** Shows one of an action's questions. */
export function showQuestion(question: Asked, place: Place): Promise<Answer> {
  const { say } = place;
  const parts: ModalParts = {
    asker: say('askedBy', { agent: question.agent.name, action: question.action }),
    title: question.question,
    yes: say('confirm'),
    no: say('cancel'),
    createBody: (dialog) => createBody(question, dialog, say),
    signal: question.signal,
  };
  return showModal(parts, place);
}
