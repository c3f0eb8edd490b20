import type { FieldValue } from './config-format.js';

export type Range = [start: number, end: number];

/** A value in the text. `items` is there if it is a list. */
export interface Located {
  range: Range;
  value: unknown;
  items?: Located[];
}

export const splice = (text: string, [start, end]: Range, replacement: string): string =>
  text.slice(0, start) + replacement + text.slice(end);

export const insert = (text: string, at: number, addition: string): string =>
  splice(text, [at, at], addition);

export const lineEndOf = (text: string): string => /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';

/** The text with a line end after its last line. */
export const endingLine = (text: string): string =>
  /(^|[\r\n])$/.test(text) ? text : text + lineEndOf(text);

function lineBefore(text: string, at: number): string {
  const before = text.slice(0, at);
  return before.slice(Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1);
}

/** The indentation of the line that holds `at`. */
export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(lineBefore(text, at))?.[0] ?? '';

export const startsLine = (text: string, at: number): boolean => !lineBefore(text, at).trim();

/** Where the comma is in the gap between two values, which holds only that, space and comments. */
function commaIn(text: string, [start, end]: Range): number | undefined {
  for (const token of text.slice(start, end).matchAll(/\/\*[\s\S]*?\*\/|(?:\/\/|#)[^\r\n]*|,/g)) {
    if (token[0] === ',') return start + token.index;
  }
  return undefined;
}

/** Strings, booleans and lists are spelled the same in JSON and TOML. */
export const spell = (value: FieldValue): string =>
  Array.isArray(value) ? `[${value.map(spell).join(', ')}]` : JSON.stringify(value);

/** Adds a last member to the list or object that closes at `close`, laid out like the one before. */
export function appendMember(text: string, last: Range, close: number, member: string): string {
  const [start, end] = last;
  if (!startsLine(text, start)) return insert(text, end, `, ${member}`);
  const line = lineEndOf(text) + indentAt(text, start) + member;
  // After any comment, so that it stays beside what it is about.
  const at = text.slice(0, close).trimEnd().length;
  return commaIn(text, [end, close]) === undefined
    ? insert(insert(text, at, line), end, ',')
    : insert(text, at, `${line},`);
}

/** Changes a value. A list is changed item by item, which keeps its layout and comments. */
export function replaceValue(text: string, old: Located, value: FieldValue): string {
  const { range, items = [] } = old;
  const last = items.at(-1);
  if (old.value === value) return text;
  if (!old.items || !Array.isArray(value)) return splice(text, range, spell(value));
  if (!last) return insert(text, range[0] + 1, value.map(spell).join(', '));

  let edited = text;
  if (value.length > items.length) {
    const gap = startsLine(text, last.range[0])
      ? lineEndOf(text) + indentAt(text, last.range[0])
      : ' ';
    const added = value.slice(items.length).map(spell).join(`,${gap}`);
    edited = appendMember(text, last.range, range[1] - 1, added);
  }
  // From the end, so that earlier positions hold.
  for (const [index, item] of [...items.entries()].reverse()) {
    const wanted = value[index];
    edited =
      wanted === undefined
        ? removeItem(edited, items[index - 1]?.range[1] ?? range[0] + 1, item.range)
        : replaceValue(edited, item, wanted);
  }
  return edited;
}

function removeItem(text: string, previousEnd: number, [start, end]: Range): string {
  const comma = commaIn(text, [previousEnd, start]) ?? start;
  const between = text.slice(comma + 1, start);
  return splice(text, [comma, end], between.trim() ? between : '');
}
