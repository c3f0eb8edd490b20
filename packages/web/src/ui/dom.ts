// Nothing in the control is parsed from markup, so text stays text and Trusted Types have no say.

type Attributes = Record<string, string | boolean | undefined>;

/** Makes an element. An attribute that is `false` or `undefined` is left out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string | false | undefined)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function button(style: string, onClick: (event: MouseEvent) => unknown): HTMLButtonElement {
  const element = h('button', { type: 'button', class: style, part: 'button' });
  element.addEventListener('click', onClick);
  return element;
}

/** Shows the text, or hides the element if there is none. */
export function show(element: HTMLElement, text: string | false | undefined): void {
  element.hidden = !text;
  // Writing the same text again would drop a selection, and make a screen reader repeat it.
  if (element.textContent !== (text || '')) element.textContent = text || '';
}

const CROSS = 'm4.25 4.25 7.5 7.5m0-7.5-7.5 7.5';

const ICONS = {
  spark: 'M8 1.75 9.6 6.4l4.65 1.6L9.6 9.6 8 14.25 6.4 9.6 1.75 8 6.4 6.4Z',
  chevron: 'm4 6 4 4 4-4',
  running: 'M8 2.5A5.5 5.5 0 1 1 2.5 8',
  done: 'm3.25 8.5 3 3 6.5-7',
  stopped: 'M4.5 4.5h7v7h-7Z',
  error: CROSS,
  close: CROSS,
};

export function icon(name: keyof typeof ICONS): SVGElement {
  const namespace = 'http://www.w3.org/2000/svg';
  const svg = document.createElementNS(namespace, 'svg');
  svg.setAttribute('class', `icon ${name}`);
  svg.setAttribute('viewBox', '0 0 16 16');
  svg.setAttribute('aria-hidden', 'true');
  svg.appendChild(document.createElementNS(namespace, 'path')).setAttribute('d', ICONS[name]);
  return svg;
}
