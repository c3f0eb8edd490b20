import type { FileRequest } from '@tesseron/core';
import { typeFor } from '@tesseron/core/internal/files';
import { h, show } from '../dom.js';
import type { Say } from '../labels.js';
import type { Body } from './form.js';

const MAX_SUGGESTION_LENGTH = 300;

function problemWith(file: File, request: FileRequest, say: Say): string | undefined {
  const { name, type, size } = file;
  const { mimeTypes, maxBytes } = request;
  if (mimeTypes.length && !mimeTypes.includes(typeFor(name, type, request))) {
    return say('fileType', { name, types: mimeTypes.join(', ') });
  }
  return size > maxBytes ? say('fileSize', { name, limit: maxBytes.toLocaleString() }) : undefined;
}

/** The browser's own file input. Its answer's value is the list of files. */
export function createFilePicker(request: FileRequest, say: Say): Body {
  const { description, suggestion, mimeTypes, multiple } = request;
  const input = h('input', {
    type: 'file',
    class: 'file',
    multiple,
    // Windows knows no file as `text/csv`.
    accept: mimeTypes.map((type) => (type === 'text/csv' ? `${type},.csv` : type)).join(),
    'aria-labelledby': 'question',
    'aria-describedby': 'file-hint file-problem',
  });
  const hint = h(
    'div',
    { id: 'file-hint', class: 'muted' },
    !!description && h('p', {}, description),
    !!suggestion &&
      h('p', {}, say('suggestedFile', { name: suggestion.slice(0, MAX_SUGGESTION_LENGTH) })),
  );
  const problem = h('p', { id: 'file-problem', class: 'problem', hidden: true });
  const check = (): File[] | undefined => {
    const files = [...(input.files ?? [])];
    const fault = files.length
      ? files.map((file) => problemWith(file, request, say)).find(Boolean)
      : say('noFile');
    show(problem, fault);
    input.setAttribute('aria-invalid', `${!!fault}`);
    return fault ? undefined : files;
  };
  input.addEventListener('change', check);
  const live = h('div', { 'aria-live': 'polite' }, problem);
  return {
    elements: [h('div', { class: 'field' }, hint, input, live)],
    accept() {
      const value = check();
      if (!value) input.focus();
      return value && { action: 'accept', value };
    },
  };
}
