import { type LogEntry, TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  assertWebUrl,
  invalidParams,
  isRecord,
  type JsonRpcDispatcher,
  toFormSchema,
} from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import { optionalText } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import type { CallListener, PersonQuestion } from './app-request.js';
import type { AppRequests } from './app-requests.js';

type Params = Record<string, unknown>;

const LEVELS: unknown[] = ['debug', 'info', 'warn', 'error'];
const MAX_NOTE_CHARACTERS = 10_000;

const keyOf = ({ key }: Params): string | undefined => optionalText(key, 200) || undefined;

function textOf(params: Params, field: string): string {
  const value = params[field];
  if (typeof value === 'string') return value;
  throw invalidParams(`"${field}" must be a string.`);
}

const notRunning = (method: string): TesseronError =>
  new TesseronError(
    TesseronErrorCode.Unauthorized,
    `${method} needs the invocationId of a running call of this app.`,
  );

/** Checks what an app sends during a call, and hands it to that call's listener alone. */
export function serveCallMessages(
  peer: JsonRpcDispatcher,
  requests: AppRequests,
  settings: Settings,
  strayLog: (entry: LogEntry) => void,
): void {
  const onQuestion = (
    method: string,
    toPerson: boolean,
    answer: (params: Params, listener: CallListener, signal: AbortSignal) => Promise<unknown>,
  ): void =>
    peer.on(method, async (params: Params | undefined) => {
      const request = requests.running(params?.invocationId);
      const { delivery, plan } = request ?? {};
      if (!params || !request || !delivery || !plan?.listener) {
        throw notRunning(method);
      }
      if (request.questions >= settings.maxCalls) {
        throw limitError('Too many open questions in one call', 'maxCalls', settings);
      }
      request.questions++;
      if (toPerson) request.peopleAsked++;
      delivery.questions ??= new AbortController();
      try {
        return await answer(params, plan.listener, delivery.questions.signal);
      } finally {
        request.questions--;
        if (toPerson && request.delivery === delivery) request.peopleAsked--;
      }
    });

  const onPersonQuestion = (method: string, read: (params: Params) => PersonQuestion): void =>
    onQuestion(method, true, (params, listener, signal) =>
      listener.ask({ ...read(params), key: keyOf(params) }, signal),
    );

  onQuestion('sampling/request', false, async (params, listener, signal) => {
    const { schema, maxTokens } = params;
    const question = {
      key: keyOf(params),
      prompt: textOf(params, 'prompt'),
      schema: isRecord(schema) ? schema : undefined,
      maxTokens:
        typeof maxTokens === 'number' && maxTokens >= 1 ? Math.floor(maxTokens) : undefined,
    };
    const content = await listener.sample(question, signal);
    // Only a string could be taken for JSON text that is still to be parsed.
    return question.schema && typeof content === 'string' ? { content, parsed: true } : { content };
  });

  onPersonQuestion('elicitation/request', (params) => ({
    question: textOf(params, 'question'),
    schema: toFormSchema(params.schema),
  }));

  onPersonQuestion('elicitation/url', (params) => {
    const { url } = params;
    assertWebUrl(url);
    if (!URL.canParse(url)) throw invalidParams('The url is not valid. Check its host and port.');
    const elicitationId = textOf(params, 'elicitationId');
    return { question: textOf(params, 'question'), url, elicitationId };
  });

  for (const way of ['read', 'write'] as const) {
    peer.on(`files/${way}`, (params: Params | undefined) => {
      const files = requests.running(params?.invocationId)?.plan.files;
      if (!params || !files) throw notRunning(`files/${way}`);
      return files[way](params) ?? {};
    });
  }

  peer.onNotification('actions/asking', ({ invocationId, asking }: Params) => {
    const request = requests.running(invocationId);
    if (request) request.peopleAsked = Math.max(0, request.peopleAsked + (asking ? 1 : -1));
  });

  peer.onNotification('actions/progress', ({ invocationId, message, percent, data }: Params) => {
    requests.running(invocationId)?.plan.listener?.progress({
      message: optionalText(message, MAX_NOTE_CHARACTERS),
      percent: typeof percent === 'number' ? percent : undefined,
      data,
    });
  });

  peer.onNotification('log', ({ invocationId, level, message, meta }: Params) => {
    const entry: LogEntry = {
      level: LEVELS.includes(level) ? (level as LogEntry['level']) : 'info',
      message: optionalText(message, MAX_NOTE_CHARACTERS) ?? '',
      meta: isRecord(meta) ? meta : undefined,
    };
    const listener = requests.running(invocationId)?.plan.listener;
    if (listener) listener.log(entry);
    else strayLog(entry);
  });
}
