const WHITESPACE = /[ \t\r\n]*/y;
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const FAILED = -1;

type Expecting = 'value' | 'key' | 'colon' | 'comma';

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : FAILED;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at !== FAILED && text.charCodeAt(at) >= 0x20) {
    if (text[at] === '"') return at + 1;
    at = text[at] === '\\' ? endOfMatch(ESCAPE, text, at) : at + 1;
  }
  return FAILED;
}

/** Where the JSON that opens at `start` ends. On failure, `open` holds the brackets left open. */
function endOfContainer(text: string, start: number, open: number[]): number {
  let expecting = 'value' as Expecting;
  let mayClose = false;
  for (let at = start; at !== FAILED; ) {
    at = endOfMatch(WHITESPACE, text, at);
    const character = text[at];
    const isInObject = text[open.at(-1) ?? start] === '{';
    const closes = mayClose && character === (isInObject ? '}' : ']');
    mayClose = false;
    if (closes) {
      open.pop();
      if (!open.length) return at + 1;
      [at, expecting, mayClose] = [at + 1, 'comma', true];
    } else if (expecting === 'comma') {
      at = character === ',' ? at + 1 : FAILED;
      expecting = isInObject ? 'key' : 'value';
    } else if (expecting === 'colon') {
      at = character === ':' ? at + 1 : FAILED;
      expecting = 'value';
    } else if (expecting === 'key') {
      at = character === '"' ? endOfString(text, at) : FAILED;
      expecting = 'colon';
    } else if (character === '{' || character === '[') {
      open.push(at++);
      expecting = character === '{' ? 'key' : 'value';
      mayClose = true;
    } else {
      at = character === '"' ? endOfString(text, at) : endOfMatch(LITERAL, text, at);
      expecting = 'comma';
      mayClose = true;
    }
  }
  return FAILED;
}

const opensWithKey = (text: string, at: number): boolean =>
  text[at] === '{' && text[endOfMatch(WHITESPACE, text, at + 1)] === '"';

/** Whether what comes before `at` makes it a member of something larger. */
const followsLikeMember = (text: string, at: number): boolean =>
  /(?:"\s*:|\[|[}\]]\s*,)$/.test(text.slice(Math.max(0, at - 80), at).trimEnd());

/**
 * The JSON objects and arrays in a text, outermost only. The parts of an object that is cut short
 * or malformed are left out, since one could pass for the whole.
 */
export function jsonSpans(text: string): string[] {
  const spans: string[] = [];
  // A bracket that was open at a failure would fail at the same place. Skipping it keeps this linear.
  const isDoomed = new Uint8Array(text.length);
  let sawBrokenObject = false;
  for (let at = 0; at < text.length; at++) {
    if ((text[at] !== '{' && text[at] !== '[') || isDoomed[at]) continue;
    const open: number[] = [];
    const end = endOfContainer(text, at, open);
    for (const bracket of open) {
      isDoomed[bracket] = 1;
      sawBrokenObject ||= opensWithKey(text, bracket);
    }
    if (end === FAILED) continue;
    if (!(sawBrokenObject && followsLikeMember(text, at))) spans.push(text.slice(at, end));
    at = end - 1;
  }
  return spans;
}
