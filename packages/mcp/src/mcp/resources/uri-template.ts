import type { TemplateVariables } from '@tesseron/core/internal';

// The MCP SDK's matcher backtracks, so one template could stall the gateway for hours, and it
// needs every query variable, in order. This one takes time in proportion to the URI.

type Part =
  | { kind: 'text'; text: string }
  /** One or more characters, up to any of `stops`. */
  | { kind: 'variable'; name: string; stops: string }
  /** Any of the names, in any order, or nothing at all. */
  | { kind: 'query'; names: string[]; lead: string };

export const MAX_VARIABLES = 8;
const EXPRESSION = /\{([^{}]*)\}/;
const VARIABLE = /^([\w.%-]+)(\*|:\d+)?$/;

export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Through a buffer, because `encodeURIComponent` throws on half a surrogate pair. */
export const percentEncode = (text: string): string =>
  encodeURIComponent(Buffer.from(text).toString());

/** Clients differ on whether they encode these, so both sides are compared encoded. */
const toAscii = (text: string): string => text.replace(/[^\0-~]+/g, percentEncode);

function partsOf(expression: string, delimiters: string): Part[] {
  const [operator = ''] = /^[+#./?&]/.exec(expression) ?? [];
  const variables = expression
    .slice(operator.length)
    .split(',')
    .map((variable) => {
      const [, name, modifier] = VARIABLE.exec(variable.trim()) ?? [];
      if (name) return { name, isList: modifier === '*' };
      throw new Error(`{${expression}} is not an expression that templates have`);
    });
  if (operator === '?' || operator === '&') {
    return [{ kind: 'query', names: variables.map(({ name }) => name), lead: operator }];
  }
  const lead = operator === '+' ? '' : operator;
  return variables.flatMap(({ name, isList }, index): Part[] => {
    const takesSlashes = operator === '+' || operator === '#' || (operator === '/' && isList);
    const separator = operator === '/' || operator === '.' ? operator : ',';
    return [
      { kind: 'text', text: index ? separator : lead },
      { kind: 'variable', name, stops: takesSlashes ? delimiters : `/?#${delimiters}` },
    ];
  });
}

/** For each position, the furthest that the part can end so that the rest matches, or else -1. */
function endsOf(part: Part, uri: string, rest: Int32Array): Int32Array {
  const ends = new Int32Array(uri.length + 1).fill(-1);
  const fits = (end: number): boolean => (rest[end] ?? -1) >= 0;
  const stops = part.kind === 'variable' ? part.stops : '#';
  let furthest = -1;
  for (let at = uri.length; at >= 0; at--) {
    if (part.kind === 'text') {
      const end = at + part.text.length;
      if (fits(end) && uri.startsWith(part.text, at)) ends[at] = end;
      continue;
    }
    if (at === uri.length || stops.includes(uri.charAt(at))) furthest = -1;
    else if (furthest < 0 && fits(at + 1)) furthest = at + 1;
    if (part.kind === 'variable' || (furthest >= 0 && uri[at] === part.lead)) ends[at] = furthest;
    else if (fits(at)) ends[at] = at;
  }
  return ends;
}

/**
 * Reads the variables out of URIs that fill in an RFC 6570 template.
 *
 * @example
 * new UriTemplate('shop://orders/{id}').match('shop://orders/7'); // { id: '7' }
 */
export class UriTemplate {
  readonly #parts: Part[] = [];

  /** Throws why the template cannot be used. */
  constructor(template: string) {
    // Even a variable that takes slashes leaves a later query or fragment alone.
    const delimiters = [...'?&#'].filter((operator) => template.includes(`{${operator}`)).join('');
    for (const [index, piece] of template.split(EXPRESSION).entries()) {
      if (index % 2) this.#add(partsOf(piece, delimiters));
      else if (/[{}]/.test(piece)) throw new Error('its braces do not pair up');
      else this.#add([{ kind: 'text', text: toAscii(piece) }]);
    }
  }

  match(given: string): TemplateVariables | undefined {
    const uri = toAscii(given);
    let rest: Int32Array = new Int32Array(uri.length + 1).fill(-1, 0, uri.length);
    const steps = this.#parts.toReversed().map((part) => {
      rest = endsOf(part, uri, rest);
      return { part, ends: rest };
    });
    const found: [string, string][] = [];
    let start = 0;
    for (const { part, ends } of steps.reverse()) {
      const end = ends[start] ?? -1;
      if (end < 0) return undefined;
      const text = uri.slice(start, end);
      if (part.kind === 'variable') found.push([part.name, percentDecode(text)]);
      if (part.kind === 'query') {
        found.push(...[...new URLSearchParams(text)].filter(([name]) => part.names.includes(name)));
      }
      start = end;
    }
    return Object.fromEntries(found);
  }

  #add(parts: Part[]): void {
    for (const part of parts) {
      const last = this.#parts.at(-1);
      if (part.kind === 'variable' && last?.kind === 'variable') {
        throw new Error('its variables need text between them');
      }
      if (part.kind === 'query' && last?.kind === 'query') last.names.push(...part.names);
      else if (part.kind !== 'text' || part.text) this.#parts.push(part);
    }
    if (this.#parts.filter(({ kind }) => kind !== 'text').length > MAX_VARIABLES) {
      throw new Error(`a template takes up to ${MAX_VARIABLES} variables`);
    }
  }
}
