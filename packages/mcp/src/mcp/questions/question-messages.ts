import type { InputRequest } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type ElicitationResult, isRecord } from '@tesseron/core/internal';
import type { PersonQuestion, SampleQuestion } from '../../pairing/app-request.js';
import { extractJson, samplingPrompt } from '../../results/sampled-json.js';
import { toMcpForm } from '../../schemas/form.js';

// An app's questions as MCP requests, and the answers back. Answers arrive unchecked.

const DEFAULT_MAX_TOKENS = 1024;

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
  throw new TesseronError(TesseronErrorCode.InputValidation, `Invalid model reply: ${message}.`, [
    { message, path: [] },
  ]);
}

/** `elicitationId` is only for revisions that can be told of a URL step's completion. */
export function elicitationRequest(asked: PersonQuestion, elicitationId?: string): InputRequest {
  const message = asked.question;
  const params =
    'url' in asked
      ? { mode: 'url', message, url: asked.url, ...(elicitationId && { elicitationId }) }
      : { message, requestedSchema: toMcpForm(asked.schema) };
  return { method: 'elicitation/create', params } as InputRequest;
}

export function readElicitation(answer: unknown): ElicitationResult {
  const { action, content } = isRecord(answer) ? answer : ({} as Record<string, unknown>);
  if (action === 'accept') return { action, value: isRecord(content) ? content : {} };
  return { action: action === 'decline' ? 'decline' : 'cancel' };
}
