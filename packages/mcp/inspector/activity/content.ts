import type {
  CallToolResult,
  ContentBlock,
  ReadResourceResult,
} from '@modelcontextprotocol/client';
import { messageOf } from '@tesseron/core/internal';
import type { Connection } from '../client/connection.js';
import { readToEnd, toPage } from '../client/long-text.js';
import { codeBlock } from '../code-block.js';
import { button, counted, el, fill, problemLine } from '../dom.js';
import type { Activity } from './activity.js';

function binary(base64: string, mimeType = 'application/octet-stream'): HTMLElement {
  const [, kind] = /^(image|audio)\/[\w.+-]+(?=;|$)/.exec(mimeType) ?? [];
  // Anything else can only be saved, so that no app's document ever opens as this origin.
  const type = kind ? mimeType.split(';')[0] : 'application/octet-stream';
  const src = `data:${type};base64,${base64}`;
  const bytes = Math.floor((base64.replace(/==?$/, '').length * 3) / 4);
  return el(
    'figure',
    {},
    kind === 'image' && el('img', { src, alt: 'Picture from the app' }),
    kind === 'audio' && el('audio', { src, controls: true, ariaLabel: 'Sound from the app' }),
    !kind && el('a', { href: src, download: 'resource' }, 'Save as a file'),
    el('figcaption', 'hint', `${mimeType}, ${counted(bytes, 'byte')}`),
  );
}

export function resourceContents(contents: ReadResourceResult['contents'][number]): HTMLElement {
  return 'text' in contents ? codeBlock(contents.text) : binary(contents.blob, contents.mimeType);
}

export function readResource(uri: string, activity: Activity): void {
  activity.start<ReadResourceResult>({
    title: uri,
    method: 'resources/read',
    params: { uri },
    render: ({ contents }) => contents.map(resourceContents),
  });
}

export function contentBlock(block: ContentBlock, activity: Activity): HTMLElement {
  if (block.type === 'text') return codeBlock(block.text);
  if (block.type === 'resource') {
    const { resource } = block;
    return el('div', 'stack', el('code', 'hint', resource.uri), resourceContents(resource));
  }
  if (block.type !== 'resource_link') return binary(block.data, block.mimeType);
  const { uri, name, description } = block;
  return el(
    'div',
    'callout with-button',
    el('div', {}, el('strong', {}, name), el('p', 'mono', uri), el('p', {}, description)),
    button('Read link', () => readResource(uri, activity)),
  );
}

/** A text that ends in a link to a file that this gateway has saved gets a way to follow it. */
function withDownload(text: string): HTMLElement {
  const href = text.slice(text.lastIndexOf('\n') + 1);
  const prefix = `${location.origin}/files/`;
  if (!href.startsWith(prefix) || !/^[\w-]+$/.test(href.slice(prefix.length)))
    return codeBlock(text);
  return el('div', 'stack', codeBlock(text), el('a', { href, download: '' }, 'Download the file'));
}

function pagedText(text: string, connection: Connection): HTMLElement {
  const page = toPage(text);
  if (!page.rest) return withDownload(text);
  const { total, args } = page.rest;
  const shown = el('div', {}, codeBlock(text));
  const problem = problemLine();
  const readOn = async (): Promise<void> => {
    try {
      const whole = codeBlock(await readToEnd(page, connection));
      fill(shown, whole);
      problem.textContent = '';
      readButton.remove();
      whole.focus();
    } catch (error) {
      problem.textContent = messageOf(error);
    }
  };
  const readButton = button('Read the rest', readOn);
  const cut = `A model gets the first ${args.offset.toLocaleString('en')} of ${counted(total, 'character')}, and must ask for the rest.`;
  const notice = el('div', 'callout warning with-button', el('p', {}, cut), readButton);
  return el('div', 'stack', shown, notice, problem);
}

export function toolResult(
  result: CallToolResult,
  bench: { connection: Connection; activity: Activity },
): HTMLElement[] {
  return result.content.map((block) =>
    block.type === 'text'
      ? pagedText(block.text, bench.connection)
      : contentBlock(block, bench.activity),
  );
}
