import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, parseJson } from '@tesseron/core/internal';
import { AdvisedError } from '../../../helpers/advised-error.js';
import { clip, listSome } from '../../../helpers/clip.js';
import { limitError } from '../../../helpers/limit-error.js';
import type { Settings } from '../../../settings/table.js';

/** Part of an earlier step's result. */
export interface Reference {
  readonly step: number;
  readonly path: readonly string[];
}

const FORM = 'A reference is like {"$step":0,"path":"items.0.id"}, and has no other field.';
const STARTS_LIKE_REFERENCE = /^\s*\{\s*"(?:\$step|path)"/;
const MAX_LISTED_FIELDS = 30;

export const invalid = (text: string): AdvisedError =>
  new AdvisedError(TesseronErrorCode.InputValidation, text);

export const quoted = (text: string): string => JSON.stringify(clip(text, 200));

const isReference = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.hasOwn(value, '$step');

const isKey = (key: unknown): boolean => typeof key === 'string' || Number.isInteger(key);

/** `a.0.b` or `a[0].b`. A list of keys serves for those that have dots. */
function readPath(path: unknown): string[] {
  if (Array.isArray(path) && path.every(isKey)) return path.map(String);
  if (!isKey(path)) throw invalid(`"path" must be text. ${FORM}`);
  if (path === '') return [];
  const keys = `${path}`
    .replace(/\[(\d+)\]/g, (_, index, at) => (at ? `.${index}` : index))
    .split('.');
  if (keys.includes('')) throw invalid(`The path ${quoted(`${path}`)} has an empty part. ${FORM}`);
  return keys;
}

function readReference({ $step, path, ...others }: Record<string, unknown>): Reference {
  const [other] = Object.keys(others);
  if (other !== undefined) throw invalid(`${quoted(other)} is beside "$step". ${FORM}`);
  if (!isKey($step) || !/^\d+$/.test(`${$step}`)) {
    throw invalid(`"$step" must be a step's number, from 0. ${FORM}`);
  }
  return { step: Number($step), path: readPath(path ?? '') };
}

/** A copy of `args` with each reference replaced. What replaces one is not searched for more. */
export function mapReferences(
  args: unknown,
  replace: (reference: Reference) => unknown,
  settings: Settings,
): unknown {
  const visit = (value: unknown, depth: number): unknown => {
    if (typeof value === 'string') {
      // A model may write a reference as text where the schema asks for a string.
      const spelled = STARTS_LIKE_REFERENCE.test(value) && parseJson(value);
      return isReference(spelled) ? replace(readReference(spelled)) : value;
    }
    if (typeof value !== 'object' || value === null) return value;
    if (isReference(value)) return replace(readReference(value));
    if (depth >= settings.maxNesting) {
      const what = "The arguments' JSON nesting is too deep";
      throw limitError(what, 'maxNesting', settings, TesseronErrorCode.InvalidParams);
    }
    if (Array.isArray(value)) return value.map((item) => visit(item, depth + 1));
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, visit(member, depth + 1)]),
    );
  };
  return visit(args, 0);
}

function contentsOf(value: unknown): string {
  if (Array.isArray(value)) return `is a list of length ${value.length}`;
  if (!isRecord(value)) return `is ${clip(JSON.stringify(value), 200)}`;
  const fields = Object.keys(value);
  return fields.length ? `has ${listSome(fields, MAX_LISTED_FIELDS, quoted)}` : 'has no fields';
}

/** Follows only what the JSON itself has, so no path leads to a prototype. */
export function partOf(result: unknown, { step, path }: Reference): unknown {
  let value = result;
  for (const [depth, key] of path.entries()) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) {
      const reached = depth ? quoted(path.slice(0, depth).join('.')) : 'It';
      throw invalid(
        `The result of step ${step} has no ${quoted(path.join('.'))}. ${reached} ${contentsOf(value)}.`,
      );
    }
    value = value[key as keyof object];
  }
  return value;
}
