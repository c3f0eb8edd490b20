import type { App, Catalog } from '../client/catalog.js';
import { codeBlock, jsonBlock } from '../code-block.js';
import { type Child, counted, disclosure, el } from '../dom.js';
import { addressOf } from '../route.js';
import { adviceFor } from './advice.js';

const STEPS = [
  ['Open your app', 'Once it has reached the gateway, it shows a claim code of six characters.'],
  ['Enter the code', 'This page then is the agent, and sees just what a model would.'],
  ['Try it', 'Run actions, read resources, and answer what the app asks.'],
];

export const pageIntro = (title: string, text: string): HTMLElement =>
  el('div', 'intro', el('h1', { tabIndex: -1 }, title), el('p', 'description', text));

function findingsOf(app: App): HTMLElement {
  if (app.status) return el('p', 'callout', 'Not connected. Open the app to go on.');
  const findings = el('ul', { className: 'findings', ariaLabel: `Warnings for ${app.app_id}` });
  for (const [entry, advice] of adviceFor(app)) {
    const titles = advice.map(({ title }) => title);
    if (!titles.length) continue;
    const link = el('a', { href: addressOf(entry) }, entry.name);
    findings.append(el('li', {}, link, el('span', {}, titles.join(' · '))));
  }
  if (findings.hasChildNodes()) return findings;
  return el('p', 'callout good', 'Nothing found that would trip a model.');
}

function appCard(app: App): HTMLElement {
  const counts = ['action', 'resource', 'prompt'].map((kind) =>
    el('span', 'tag', counted(app.entries.filter((entry) => entry.kind === kind).length, kind)),
  );
  return el(
    'div',
    'panel stack',
    el('h2', 'title', app.name || app.app_id),
    el('p', 'description', app.description),
    el('div', 'tags', el('code', 'tag', app.app_id), el('code', 'tag', app.origin), ...counts),
    findingsOf(app),
  );
}

export function overviewPage({ apps, tools }: Catalog, instructions = ''): Child[] {
  const size = counted(JSON.stringify(tools).length, 'character');
  const toldToModels = el(
    'div',
    'stack',
    disclosure(`Tool list: ${counted(tools.length, 'tool')}, ${size}`, () => [jsonBlock(tools)]),
    disclosure('Server instructions', () => [codeBlock(instructions)]),
  );
  if (apps.length) {
    const intro = pageIntro('Overview', 'Choose an action, a resource or a prompt to try it.');
    return [intro, ...apps.map(appCard), toldToModels];
  }
  const steps = STEPS.map(([title, text]) =>
    el('li', {}, el('strong', {}, title), el('p', 'hint', text)),
  );
  return [
    pageIntro('Try an app with no model', 'No app is paired yet.'),
    el('ol', 'panel steps', ...steps),
    toldToModels,
  ];
}
