// No markup is ever parsed, so an app's text stays text. The page's policy enforces that too.

export type Child = Node | string | false | undefined;

const present = (children: Child[]): (Node | string)[] =>
  children.filter((child): child is Node | string => !!child);

/** Makes an element from a class name, or from its properties. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: string | Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const given = typeof properties === 'string' ? { className: properties } : properties;
  return fill(Object.assign(document.createElement(tag), given), ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...present(children));
  return parent;
}

export function button(label: string, onclick: () => unknown, className = ''): HTMLButtonElement {
  return el('button', { type: 'button', className, onclick }, label);
}

export const submitButton = (label: string): HTMLButtonElement => el('button', 'primary', label);

export function form(onSubmit: () => unknown, ...children: Child[]): HTMLFormElement {
  const element = el('form', { autocomplete: 'off' }, ...children);
  element.onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  element.onkeydown = ({ key, ctrlKey, metaKey, target }) => {
    const isInTextArea = target instanceof HTMLTextAreaElement;
    if (isInTextArea && key === 'Enter' && (ctrlKey || metaKey)) element.requestSubmit();
  };
  return element;
}

/** Its content is made when it is first opened, since that may be megabytes. */
export function disclosure(summary: string, content: () => Child[]): HTMLDetailsElement {
  const details = el('details', {}, el('summary', {}, summary));
  details.addEventListener('toggle', () => details.append(...present(content())), { once: true });
  return details;
}

export const problemLine = (): HTMLElement => el('p', { className: 'problem', role: 'alert' });

let lastId = 0;

/** Ids never come from an app's text, which could shadow the properties of a form or the window. */
export const uniqueId = (): string => `id-${++lastId}`;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
