import { type ActionAnnotations, TesseronErrorCode } from '@tesseron/core';
import {
  type ActionEntry,
  invalidParams,
  isRecord,
  type JsonSchema,
  type Manifest,
  type PromptEntry,
  type ResourceEntry,
} from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { Settings } from '../settings/table.js';

export type ListName = keyof Manifest;
export const LIST_NAMES: readonly ListName[] = ['actions', 'resources', 'prompts'];

const MAX_NAME_LENGTH = 1000;

type Fields = Record<string, unknown> & { name: string };

export const optionalText = (value: unknown, maxLength = Infinity): string | undefined =>
  typeof value === 'string' ? value.slice(0, maxLength) : undefined;

function readAnnotations(given: unknown): ActionAnnotations | undefined {
  if (!isRecord(given)) return undefined;
  const known = ['readOnly', 'destructive', 'requiresConfirmation', 'untrustedContent'];
  const title = optionalText(given.title, 200);
  const hints = Object.fromEntries(
    known.flatMap((key) => (typeof given[key] === 'boolean' ? [[key, given[key]]] : [])),
  );
  return title ? { ...hints, title } : hints;
}

// Schemas pass unchecked: shaping deals with a bad one, at the cost of that action alone.
const readPrompt = ({ name, description, inputSchema }: Fields): PromptEntry => ({
  name,
  description: optionalText(description) ?? '',
  inputSchema: (inputSchema ?? { type: 'object' }) as JsonSchema,
});

const readAction = (fields: Fields): ActionEntry => ({
  ...readPrompt(fields),
  outputSchema: fields.outputSchema as JsonSchema | undefined,
  annotations: readAnnotations(fields.annotations),
  timeoutMs:
    typeof fields.timeoutMs === 'number' && fields.timeoutMs > 0 ? fields.timeoutMs : undefined,
  strictOutput: fields.strictOutput === true,
});

const readResource = (fields: Fields): ResourceEntry => ({
  name: fields.name,
  description: optionalText(fields.description) ?? '',
  outputSchema: fields.outputSchema as JsonSchema | undefined,
  subscribable: fields.subscribable === true,
  readable: fields.readable === true,
  uri: optionalText(fields.uri),
  mimeType: optionalText(fields.mimeType, 255),
});

const READERS = { actions: readAction, resources: readResource, prompts: readPrompt };

/** Checks one of an app's lists, and keeps only known fields. Of two equal names the later wins. */
export function readList<Name extends ListName>(
  list: Name,
  given: unknown,
  settings: Settings,
): Manifest[Name] {
  if (!Array.isArray(given)) throw invalidParams(`"${list}" must be an array.`);
  if (given.length > settings.maxEntries) {
    throw limitError(
      `The app has ${given.length} ${list}`,
      'maxEntries',
      settings,
      TesseronErrorCode.InvalidParams,
    );
  }
  const entries = new Map<string, unknown>();
  for (const [index, fields] of given.entries()) {
    const name = isRecord(fields) ? fields.name : undefined;
    if (typeof name !== 'string' || !name || name.length > MAX_NAME_LENGTH) {
      throw invalidParams(
        `${list}[${index}] needs a "name" of 1 to ${MAX_NAME_LENGTH} characters.`,
      );
    }
    entries.set(name, READERS[list](fields));
  }
  return [...entries.values()] as Manifest[Name];
}
