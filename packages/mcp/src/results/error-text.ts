import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, type ValidationIssue } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import { toWellFormedJson } from '../helpers/well-formed.js';
import { expectationAt } from '../schemas/expectation.js';
import { listedName } from '../schemas/field-names.js';
import type { ShapedInput } from '../schemas/input-schema.js';
import { isFilledArray, isString, listOf } from '../schemas/keywords.js';
import { LIMITS } from '../settings/table.js';

interface Failure {
  code: number;
  message: string;
  data?: unknown;
  invalid?: unknown;
  hasNextStep?: boolean;
}

type CodeName = keyof typeof TesseronErrorCode;

const MAX_MESSAGE_LENGTH = 4000;
const MAX_DATA_LENGTH = 2000;
const MAX_ISSUES = 20;
const MAX_ISSUE_LENGTH = 300;
const MAX_PATH_LENGTH = 32;

const CHECK_FIRST = 'Before repeating a call that changes something, check whether it took effect.';
const REPORT = 'The app and the gateway misunderstood each other. Tell the user.';
const WORK_AROUND = 'Calling again will not help. Use another action, or tell the user.';
const APP_STEP = `This code is the app's own, so go by its message. ${CHECK_FIRST}`;
const LIMIT_STEP = 'Wait, or ask for less at once. The user can raise the limit with that flag.';

const NEXT_STEPS: Record<CodeName, string> = {
  ParseError: REPORT,
  InvalidRequest: REPORT,
  MethodNotFound: 'The app does not support this. Use another action, or tell the user.',
  InvalidParams: 'Correct what the message names if it is in your call. Otherwise tell the user.',
  InternalError: `Tell the user if it happens again. ${CHECK_FIRST}`,
  ProtocolMismatch: 'Ask the user to update the app or the gateway, so that their versions match.',
  Cancelled: `Do not start it again unless the user wants that. ${CHECK_FIRST}`,
  Timeout: CHECK_FIRST,
  ActionNotFound: 'What an app offers can change with its state, so use its current list.',
  InputValidation: 'Correct the arguments and call again.',
  HandlerError: `Deal with the cause in the message, or tell the user. ${CHECK_FIRST}`,
  SamplingNotAvailable: WORK_AROUND,
  ElicitationNotAvailable:
    'This client cannot show the question. Ask the user to do this in the app.',
  SamplingDepthExceeded: 'Answer the open sampling request without calling tools that sample.',
  Unauthorized: 'Only the user can grant access.',
  TransportClosed: CHECK_FIRST,
  ResumeFailed: 'Ask the user for the new claim code that the app shows, and claim it.',
};

const STEPS_BY_INVALID_PART = new Map<unknown, string>([
  ['output', 'The action ran, but the app gave a faulty result. Tell the user.'],
  ['answer', `The arguments were fine; an answer given during the call was not. ${CHECK_FIRST}`],
  [
    'nonJsonType',
    "The app's schema asks for a type that JSON lacks, so no value can pass. Leave that field out if it is optional, or tell the user.",
  ],
]);

const NAMES = new Map<number, CodeName>(
  Object.entries(TesseronErrorCode).map(([name, code]) => [code, name as CodeName]),
);

/** Our SDK sends plain paths. A 1.0 app sends its library's, whose segments may be `{ key }`. */
function toIssue({ message, path }: Record<string, unknown>): ValidationIssue {
  const keys = listOf(path)
    .slice(0, MAX_PATH_LENGTH)
    .map((segment) => (isRecord(segment) ? segment.key : segment))
    .map((key) => (typeof key === 'number' || isString(key) ? key : '?'));
  return { message: message as string, path: keys };
}

function rawIssues(data: unknown): Record<string, unknown>[] | undefined {
  const list = isRecord(data) ? data.issues : data;
  const isIssue = (item: unknown): item is Record<string, unknown> =>
    isRecord(item) && isString(item.message);
  return isFilledArray(list) && list.every(isIssue) ? list : undefined;
}

/** Whether every type, value and bound of an expectation is in the text already. */
function isSaid(expected: string, text: string): boolean {
  const words = new Set(text.match(/-?\d+(?:\.\d+)?|\w+/g));
  const facts = expected.match(
    /"[^"]*"|-?\d+(?:\.\d+)?|\b(?:string|number|integer|boolean|object|array|null|true|false)\b|(?<=format |pattern )[^,)]+/g,
  );
  return (facts ?? []).every((fact) => words.has(fact) || (/\W/.test(fact) && text.includes(fact)));
}

/** A path as the model wrote it. */
function listedPath(path: ValidationIssue['path'], input?: ShapedInput): string {
  const toListed = (key: string | number): string | number =>
    input?.hasListedNames && isString(key) ? listedName(input.original, key) : key;
  return path.map(toListed).join('.');
}

/** The SDK's message names each field as the app knows it. */
function withListedPaths(message: string, data: unknown, input?: ShapedInput): string {
  return (rawIssues(data) ?? [])
    .slice(0, MAX_ISSUES)
    .map(toIssue)
    .reduce(
      (text, issue) =>
        text.replace(` ${issue.path.join('.')}: `, () => ` ${listedPath(issue.path, input)}: `),
      message,
    );
}

function issueLines(issues: ValidationIssue[], message: string, input?: ShapedInput): string[] {
  const explained = new Set<string>();
  return issues.flatMap((issue) => {
    const path = listedPath(issue.path, input);
    const parts: string[] = [];
    if (!message.includes(path ? `${path}: ${issue.message}` : issue.message)) {
      parts.push(clip(issue.message, MAX_ISSUE_LENGTH).replace(/\.$/, ''));
    }
    const expected = input && !explained.has(path) && expectationAt(input.original, issue.path);
    explained.add(path);
    if (expected && !isSaid(expected, clip(issue.message, MAX_MESSAGE_LENGTH))) {
      parts.push(`${parts.length ? 'Expected' : 'expected'} ${expected}`);
    }
    const field = [input?.wrappedIn, path].filter(Boolean).join('.') || '(the whole value)';
    return parts.length ? [`- ${clip(field, MAX_ISSUE_LENGTH)}: ${parts.join('. ')}`] : [];
  });
}

function detailLines(data: unknown, message: string, input?: ShapedInput): string[] {
  const issues = rawIssues(data) ?? [];
  const lines = issueLines(issues.slice(0, MAX_ISSUES).map(toIssue), message, input);
  if (issues.length > MAX_ISSUES) lines.push(`- and ${issues.length - MAX_ISSUES} more`);
  return lines;
}

function dataLines(data: unknown): string[] {
  const text = toWellFormedJson(data) ?? 'null';
  return ['null', '{}', '[]'].includes(text) ? [] : [`Data: ${clip(text, MAX_DATA_LENGTH)}`];
}

/** A limit's error may have been to the app and back, so it is known by its data. */
const isLimit = (data: unknown): boolean =>
  isRecord(data) && isString(data.limit) && Object.hasOwn(LIMITS, data.limit) && 'max' in data;

/**
 * The text of a failed call: what went wrong, its code, and what to do next. Models do not see
 * `_meta`, so the error's data is here too. The advice never depends on the message's words.
 *
 * @example
 * const result = { isError: true, content: [{ type: 'text', text: describeFailure(error, input) }] };
 */
export function describeFailure(failure: Failure, input?: ShapedInput): string {
  const { code, message, data, invalid, hasNextStep } = failure;
  const givenInput = invalid === 'output' || invalid === 'answer' ? undefined : input;
  const shown = withListedPaths(clip(message, MAX_MESSAGE_LENGTH), data, givenInput);
  const name = NAMES.get(code);
  const label = `Error ${name ? `${code} (${name})` : code}.`;
  if (hasNextStep) return `${shown}\n${label}`;
  if (isLimit(data)) return `${shown}\n${label} ${LIMIT_STEP}`;

  const isValidation = name === 'InputValidation' || invalid === 'output';
  const details =
    isValidation && rawIssues(data) ? detailLines(data, shown, givenInput) : dataLines(data);
  const nextStep = STEPS_BY_INVALID_PART.get(invalid) ?? (name ? NEXT_STEPS[name] : APP_STEP);
  return [shown, ...details, `${label} ${nextStep}`].filter(Boolean).join('\n');
}
