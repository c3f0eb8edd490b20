// A page's dialog library takes whatever happens outside its dialog as a reason to close it, to
// pull the focus back or to block scrolling, and hides the rest of the page from screen readers.

import { h } from './dom.js';
import { attachStyledRoot, copyTheme } from './styles.js';

const OWN_EVENTS = [
  'pointerdown',
  'mousedown',
  'click',
  'touchstart',
  'touchmove',
  'wheel',
  'focusin',
];

/** Keeps what the person does in the host from the page's dialogs, and the host from being hidden. */
export function keepApart(host: HTMLElement, signal?: AbortSignal): void {
  for (const type of OWN_EVENTS) {
    host.addEventListener(type, (event) => event.stopPropagation(), { passive: true, signal });
  }
  // Libraries leave live regions, and all around them, in sight of screen readers.
  if (!host.hasAttribute('aria-live')) host.setAttribute('aria-live', 'off');
}

/** A host that looks like the control, for a part of it that has to be somewhere else in the page. */
export function createOuterHost(control: Element, part: Element): HTMLElement {
  const host = h('div', { 'data-tesseron': 'outer' });
  attachStyledRoot(host).append(part);
  copyTheme(control, host);
  keepApart(host);
  return host;
}

export const isVisible = (element: Element): boolean =>
  element.checkVisibility?.({ visibilityProperty: true }) !== false;

/** The nearest match around an element as it is rendered, through slots and shadow roots. */
export function closestAround(start: Element | null, selector: string): Element | null {
  let element = start;
  while (element && !element.matches(selector)) {
    const parent = element.assignedSlot ?? element.parentNode;
    element =
      parent instanceof ShadowRoot ? parent.host : parent instanceof Element ? parent : null;
  }
  return element;
}

/** The dialog that `showModal()` has put on top, which is the only one that can have the focus. */
export function findTopModal(): Element | undefined {
  let focused = document.activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  const selector = 'dialog:modal';
  return closestAround(focused, selector) ?? [...document.querySelectorAll(selector)].at(-1);
}
