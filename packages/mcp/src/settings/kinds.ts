import { delimiter } from 'node:path';
import { assertAppId, MAX_TIMER_MS } from '@tesseron/core/internal';

/** How one setting's text is read. `parse` throws with what it expected. */
export interface Kind<Value> {
  /** Stands for the value in `--help`. A switch has none. */
  placeholder?: string;
  /** May be given several times, or comma-separated. */
  repeats?: boolean;
  /** In place of the comma. */
  separator?: string;
  /** An error does not repeat what was given. */
  isSecret?: boolean;
  parse(text: string): Value;
}

export const integer = (min: number, max = MAX_TIMER_MS): Kind<number> => ({
  placeholder: 'N',
  parse(text) {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new Error(`a whole number from ${min} to ${max}`);
  },
});

export const oneOf = <const Choice extends string>(...choices: Choice[]): Kind<Choice> => ({
  placeholder: choices.join('|'),
  parse(text) {
    if (choices.includes(text as Choice)) return text as Choice;
    throw new Error(`one of ${choices.join(', ')}`);
  },
});

export const toggle: Kind<boolean> = {
  parse(text) {
    if (/^(1|true|yes|on)$/i.test(text)) return true;
    if (/^(0|false|no|off)$/i.test(text)) return false;
    throw new Error('true or false');
  },
};

export const matching = (
  placeholder: string,
  pattern: RegExp,
  expected: string,
): Kind<string | undefined> => ({
  placeholder,
  parse(text) {
    if (pattern.test(text)) return text;
    throw new Error(expected);
  },
});

export const listOf = (
  placeholder: string,
  parseItem: (text: string) => string,
): Kind<string[]> => ({
  placeholder,
  repeats: true,
  parse: (text) => text.split(',').flatMap((item) => (item.trim() ? [parseItem(item.trim())] : [])),
});

/** Separated as in `PATH`, since a folder's name may hold a comma. */
export const folders: Kind<string[]> = {
  placeholder: 'DIR',
  repeats: true,
  separator: delimiter,
  parse: (text) => text.split(delimiter).filter((folder) => folder.trim()),
};

/** The origin as a browser would send it. */
export function parseOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.host || url.host.includes('*') || url.pathname.length > 1 || url.search) {
    throw new Error('an exact origin with no path, such as https://app.example.com');
  }
  // `url.origin` is "null" for schemes such as chrome-extension.
  return `${url.protocol}//${url.host}`;
}

export function parseAutoClaim(text: string): string {
  const at = text.indexOf('@');
  const id = at < 0 ? text : text.slice(0, at);
  try {
    assertAppId(id);
    return at < 0 ? id : `${id}@${parseOrigin(text.slice(at + 1))}`;
  } catch {
    throw new Error('an app id with an optional origin, such as shop@http://localhost:5173');
  }
}
