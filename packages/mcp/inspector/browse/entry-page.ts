import type { Entry } from '../client/catalog.js';
import { jsonBlock } from '../code-block.js';
import { type Child, disclosure, el } from '../dom.js';
import type { Draft } from '../forms/arguments-editor.js';
import { actionForm } from './action-form.js';
import type { Advice } from './advice.js';
import { promptForm } from './prompt-form.js';
import { resourceForm } from './resource-form.js';
import type { Workbench } from './workbench.js';

/** How an agent refers to it, and how it is annotated. */
function tagsOf(entry: Entry): Child[] {
  if (entry.kind === 'prompt') return [el('code', 'tag', `/${entry.name}`)];
  if (entry.kind === 'resource') return [el('code', 'tag', entry.uri ?? entry.uriTemplate)];
  const { readOnly, destructive, requiresConfirmation } = entry.annotations ?? {};
  return [
    el('code', 'tag', entry.tool ?? 'via tesseron__invoke_action'),
    readOnly && el('span', 'tag good', 'Read-only'),
    destructive && el('span', 'tag bad', 'Destructive'),
    requiresConfirmation && el('span', 'tag wary', 'Needs confirmation'),
  ];
}

function formFor(entry: Entry, draft: Draft, bench: Workbench): HTMLElement {
  if (entry.kind === 'action') return actionForm(entry, draft, bench);
  return entry.kind === 'prompt'
    ? promptForm(entry, draft, bench)
    : resourceForm(entry, draft, bench);
}

function definitionOf({ appId: _appId, kind: _kind, ...entry }: Entry): unknown {
  return ('listed' in entry && entry.listed) || entry;
}

export function entryPage(entry: Entry, advice: Advice[], draft: Draft, bench: Workbench): Child[] {
  const notes = advice.map(({ title, detail }) =>
    el('li', 'callout warning', el('strong', {}, title), el('p', {}, detail)),
  );
  return [
    el(
      'div',
      'intro',
      el('p', 'eyebrow', `${entry.appId} · ${entry.kind}`),
      el('h1', { tabIndex: -1 }, entry.name),
      el('p', 'description', entry.description),
      el('div', 'tags', ...tagsOf(entry)),
    ),
    notes.length > 0 && el('ul', { className: 'stack', ariaLabel: 'Advice' }, ...notes),
    el('div', 'panel', formFor(entry, draft, bench)),
    disclosure('As an agent sees it', () => [jsonBlock(definitionOf(entry))]),
  ];
}
