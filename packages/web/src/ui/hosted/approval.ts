import type { AgentRequest, Answer } from '@tesseron/core';
import { h } from '../dom.js';
import type { Say } from '../labels.js';
import type { Body } from '../questions/form.js';
import { type ModalParts, type Place, showModal } from '../questions/modal.js';
import { inTurn } from '../questions/queue.js';

const READING_MS = 700;

/** A click that was meant for the page, or to bring its window forward, must not allow. */
function waitUntilSeen(allow: HTMLElement, signal: AbortSignal): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (): void => {
    clearTimeout(timer);
    allow.ariaDisabled = 'true';
    timer = setTimeout(() => allow.removeAttribute('aria-disabled'), READING_MS);
  };
  addEventListener('focus', wait, { signal });
  document.addEventListener('visibilitychange', wait, { signal });
  wait();
}

function createBody({ name, redirectHost }: AgentRequest, say: Say): Body {
  const fact = (term: string, value: string): HTMLElement =>
    h(
      'div',
      {},
      h('dt', { class: 'muted' }, term),
      h('dd', { translate: 'no' }, h('bdi', {}, value)),
    );
  const facts = h(
    'dl',
    { class: 'facts' },
    fact(say('agentName'), name),
    !!redirectHost && fact(say('agentHost'), redirectHost),
  );
  return { elements: [facts, h('p', { class: 'muted' }, say('aboutAllow'))], accept: () => true };
}

/** Asks whether an agent may use the app. */
export function askToAllow(
  request: AgentRequest,
  app: string,
  signal: AbortSignal,
  place: Place,
): Promise<Answer> {
  const { say } = place;
  const parts: ModalParts = {
    asker: say('requested'),
    title: say('allowQuestion', { app }),
    yes: say('allow'),
    no: say('deny'),
    createBody: () => createBody(request, say),
    signal,
    guard: waitUntilSeen,
  };
  return inTurn(signal, place, () => showModal(parts, place));
}
