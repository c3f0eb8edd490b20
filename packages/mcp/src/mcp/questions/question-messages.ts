import type { InputRequest } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type ElicitationResult, isRecord } from '@tesseron/core/internal';
import type { PersonQuestion, SampleQuestion } from '../../pairing/app-request.js';
import { extractJson, samplingPrompt } from '../../results/sampled-json.js';
import { toBasicForm } from '../../schemas/basic-form.js';
import { toMcpForm } from '../../schemas/form.js';

// An app's questions as MCP requests, and the answers back. Answers arrive unchecked.

type Fields = Record<string, unknown>;

const DEFAULT_MAX_TOKENS = 1024;
const RICH_CHOICES_SINCE = '2025-11-25';

export function samplingRequest({ prompt, schema, maxTokens }: SampleQuestion): InputRequest {
  const text = schema ? samplingPrompt(prompt, schema) : prompt;
  return {
    method: 'sampling/createMessage',
    params: {
      messages: [{ role: 'user', content: { type: 'text', text } }],
      maxTokens: maxTokens ?? DEFAULT_MAX_TOKENS,
    },
  };
}

export function readSample(answer: unknown, { schema }: SampleQuestion): unknown {
  const blocks: unknown[] = isRecord(answer) ? [answer.content].flat() : [];
  const texts = blocks.flatMap((block) =>
    isRecord(block) && typeof block.text === 'string' ? [block.text] : [],
  );
  const reply = texts.join('');
  const found = schema ? extractJson(reply, schema) : { value: reply };
  if (texts.length && found) return found.value;
  // A model asked for a string often leaves out the quotes.
  if (texts.length && schema?.type === 'string') return reply.trim();
  const message = `it holds no ${schema ? 'JSON' : 'text'}`;
  const error = new TesseronError(
    TesseronErrorCode.InputValidation,
    `Invalid model reply: ${message}.`,
    [{ message, path: [] }],
  );
  error.invalid = 'answer';
  throw error;
}

export function readRoots(answer: unknown): string[] {
  const roots = isRecord(answer) && Array.isArray(answer.roots) ? answer.roots : [];
  return roots.map((root) => root?.uri).filter((uri) => typeof uri === 'string');
}

function readElicitation(answer: unknown, toValue: (content: Fields) => Fields): ElicitationResult {
  const { action, content } = isRecord(answer) ? answer : ({} as Fields);
  if (action === 'accept') return { action, value: toValue(isRecord(content) ? content : {}) };
  return { action: action === 'decline' ? 'decline' : 'cancel' };
}

/** `elicitationId` is only for revisions that can be told of a URL step's completion. */
export function elicitation(
  asked: PersonQuestion,
  protocolVersion: string,
  elicitationId?: string,
): { request: InputRequest; read(answer: unknown): ElicitationResult } {
  const message = asked.question;
  const put = (
    params: object,
    toValue = (content: Fields): Fields => content,
  ): ReturnType<typeof elicitation> => ({
    request: { method: 'elicitation/create', params } as InputRequest,
    read: (answer) => readElicitation(answer, toValue),
  });
  if ('url' in asked) {
    return put({ mode: 'url', message, url: asked.url, ...(elicitationId && { elicitationId }) });
  }
  const form = toMcpForm(asked.schema);
  if (protocolVersion >= RICH_CHOICES_SINCE) return put({ message, requestedSchema: form });
  const { requestedSchema, toValue } = toBasicForm(form);
  return put({ message, requestedSchema }, toValue);
}
