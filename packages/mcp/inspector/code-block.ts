import { isRecord, parseJson } from '@tesseron/core/internal';
import { el } from './dom.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(?:\s*:)?|\{\s*\}|\[\s*\]|[{}[\],]|[^\s{}[\],"]+/g;
/** Past this, an element for each token would stall the page. */
const MAX_COLOURED = 100_000;
const MAX_INDENT = 16;
const SHORT = { lines: 12, characters: 700 };

/** Lays out the tokens as they came. Parsing and printing again would round long numbers. */
function layOut(json: string): DocumentFragment {
  const laidOut = new DocumentFragment();
  let depth = 0;
  const newLine = (step: number): string => {
    depth += step;
    return `\n${'  '.repeat(Math.min(depth, MAX_INDENT))}`;
  };
  for (const [token] of json.matchAll(TOKEN)) {
    if (token === '{' || token === '[') laidOut.append(token + newLine(1));
    else if (token === '}' || token === ']') laidOut.append(newLine(-1) + token);
    else if (token === ',') laidOut.append(token + newLine(0));
    else if (token.endsWith(':')) laidOut.append(el('span', 'key', token), ' ');
    else laidOut.append(el('span', token.startsWith('"') ? 'string' : 'literal', token));
  }
  return laidOut;
}

/** Shows text as it is, or indented and coloured if it holds a JSON object or array. */
export function codeBlock(text: string): HTMLElement {
  const value = text.length <= MAX_COLOURED && parseJson(text);
  const block = el('pre', {}, isRecord(value) || Array.isArray(value) ? layOut(text) : text);
  const lines = (block.textContent ?? '').split('\n', SHORT.lines + 1).length;
  if (lines > SHORT.lines || text.length > SHORT.characters) {
    // It scrolls, so the keyboard must be able to reach it.
    Object.assign(block, { className: 'long', tabIndex: 0 });
  }
  return block;
}

export const jsonBlock = (value: unknown): HTMLElement => codeBlock(JSON.stringify(value));
