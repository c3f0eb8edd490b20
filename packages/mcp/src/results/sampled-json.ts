import { type JsonSchema, parseJson } from '@tesseron/core/internal';
import { mayAccept } from '../schemas/schema-check.js';
import { jsonSpans } from './json-spans.js';

const MAX_CANDIDATES = 32;
const SCALAR = /"[^"\n]{0,200}"|(?<![\w.,-])(?:-?\d+(?:\.\d+)?|true|false)(?![\w-]|[.,]\d)/g;

/**
 * The prompt, followed by the schema that the reply must match.
 *
 * @example
 * samplingPrompt('Rate this review.', { type: 'integer', minimum: 1, maximum: 5 });
 */
export function samplingPrompt(prompt: string, schema: JsonSchema): string {
  const { $schema: _dialect, ...shown } = schema;
  return `${prompt}\n\nReply with only a JSON value, and no other text. It must match this JSON Schema:\n${JSON.stringify(shown)}`;
}

function fencedTexts(reply: string): string[] {
  return reply
    .split('```', 2 * MAX_CANDIDATES)
    .filter((_, index) => index % 2 === 1)
    .map((body) => body.replace(/^(?:json\w*|[a-z]+(?=\r?\n\s*\S))/i, ''));
}

const parseAll = (texts: string[]): unknown[] =>
  texts.map(parseJson).filter((value) => value !== undefined);

/** The one number, boolean or quoted choice in the prose that fits. Of several, none is certain. */
function onlyScalar(reply: string, schema: JsonSchema): unknown {
  const tokens = new Set<string>();
  for (const [token] of reply.matchAll(SCALAR)) {
    if (tokens.add(token).size > MAX_CANDIDATES) return undefined;
  }
  const fitting = parseAll([...tokens]).filter((value) => mayAccept(schema, value));
  return fitting.length === 1 ? fitting[0] : undefined;
}

function findValue(reply: string, schema: JsonSchema): unknown {
  const fits = (value: unknown): boolean => mayAccept(schema, value);
  const isRightKind = (value: unknown): boolean => mayAccept(schema, value, { outline: true });
  // Asked for a string, models often leave out the quotes.
  const takesAnything = isRightKind({}) && isRightKind([]);
  const isPlainAnswer = !takesAnything && fits(reply);

  const bare = parseJson(reply);
  if (bare !== undefined) return isPlainAnswer && !fits(bare) ? reply : bare;

  // The longest first: prose has small things in brackets, such as [1].
  const spans = jsonSpans(reply).sort((a, b) => b.length - a.length);
  const longestOf = (bracket: string): string[] =>
    spans.filter((span) => span[0] === bracket).slice(0, MAX_CANDIDATES);
  const inProse = [...longestOf('{'), ...longestOf('[')].sort((a, b) => b.length - a.length);
  const candidates = parseAll([...fencedTexts(reply), ...inProse]);
  for (const test of [fits, isRightKind]) {
    const found = candidates.find(test);
    if (found !== undefined) return found;
  }
  if (isPlainAnswer) return reply;
  return (takesAnything ? undefined : onlyScalar(reply, schema)) ?? candidates[0];
}

/**
 * The JSON value in a model's reply: bare, in a code fence, or inside prose. Of several, it takes
 * the one that best fits the schema. The app validates it.
 *
 * @example
 * extractJson('Sure! {"stars": 4}', { type: 'object' }); // { value: { stars: 4 } }
 */
export function extractJson(reply: string, schema: JsonSchema): { value: unknown } | undefined {
  const value = findValue(reply.trim(), schema);
  return value === undefined ? undefined : { value };
}
