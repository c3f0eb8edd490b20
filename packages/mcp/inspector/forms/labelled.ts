import { el, uniqueId } from '../dom.js';

export interface Caption {
  name: string;
  /** The type and its limits. */
  summary?: string;
  description?: string | undefined;
  required?: boolean;
}

/** A control under its name, or a group of controls under theirs. */
export function labelled(control: HTMLElement, caption: Caption): HTMLElement {
  const { name, summary, description, required } = caption;
  const isGroup = control instanceof HTMLDivElement;
  const facts = [summary, required && 'required'].filter(Boolean).join(' · ');
  const label = el(isGroup ? 'span' : 'label', { id: uniqueId(), className: 'name' }, name || '""');
  const notes = [
    el('span', { id: uniqueId(), className: 'facts' }, facts),
    el('p', { id: uniqueId(), className: 'hint' }, description),
  ];
  control.id = uniqueId();
  control.setAttribute('aria-describedby', notes.map(({ id }) => id).join(' '));
  if (isGroup) {
    control.role = 'group';
    control.setAttribute('aria-labelledby', label.id);
  } else {
    label.setAttribute('for', control.id);
    // A required boolean may be false, which a required checkbox could not say.
    control.toggleAttribute('required', !!required && !control.matches('[type=checkbox]'));
  }
  return el('div', 'field', el('div', 'caption', label, notes[0]), control, notes[1]);
}
