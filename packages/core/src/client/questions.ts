import { ANSWER_TIMEOUT_MS } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import {
  CancelledError,
  ElicitationNotAvailableError,
  type TesseronError,
  TimeoutError,
} from '../protocol/errors.js';
import type { ElicitationResult } from '../protocol/wire.js';
import type { Answer, QuestionBody } from './context-types.js';
import type { Invocation } from './invocation.js';

/** Waits on someone else for as long as the call runs, and no longer than a person may take. */
export function whileRunning<Value>(
  invocation: Invocation,
  wait: (signal: AbortSignal) => Value | Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const { signal } = controller;
  const end = (): void => controller.abort(invocation.signal.reason ?? new CancelledError());
  const unwatch = invocation.ended.add(end);
  const expire = (): void => controller.abort(new TimeoutError(ANSWER_TIMEOUT_MS, 'The question'));
  const timer = setTimeout(expire, ANSWER_TIMEOUT_MS);
  return new Promise<Value>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    if (invocation.settled) end();
    else Promise.resolve(wait(signal)).then(resolve, reject);
  }).finally(() => {
    unwatch();
    clearTimeout(timer);
  });
}

/** Puts a question to the person: through the agent's client if it can, or else in the app. */
export async function ask(
  invocation: Invocation,
  body: QuestionBody,
  method: string,
  params: object,
): Promise<ElicitationResult> {
  const { agent, capabilities, invocationId, peer } = invocation.caller;
  const asker = invocation.registry.askers.entries.at(-1)?.item;

  const askSomeone = async (signal: AbortSignal): Promise<Answer> => {
    // The capability speaks of forms only, so a URL is always worth trying.
    if (peer && (capabilities.elicitation || body.kind === 'url') && !asker?.always) {
      try {
        const request = { invocationId, question: body.question, ...params };
        return await peer.request<ElicitationResult>(method, request, { signal });
      } catch (error) {
        // A client may show forms but not URLs, and a 1.0 gateway knows no URL method.
        const { code } = error as TesseronError;
        const unsupported =
          code === TesseronErrorCode.ElicitationNotAvailable ||
          code === TesseronErrorCode.MethodNotFound;
        if (!unsupported) throw error;
      }
    }
    if (!asker) throw new ElicitationNotAvailableError({ clientName: agent.name });
    peer?.notify('actions/asking', { invocationId, asking: true });
    try {
      return await asker.handler({ ...body, action: invocation.action.name, agent, signal });
    } finally {
      peer?.notify('actions/asking', { invocationId, asking: false });
    }
  };

  invocation.pauseClock();
  try {
    const answer = await whileRunning(invocation, askSomeone);
    return answer === true ? { action: 'accept' } : answer || { action: 'decline' };
  } finally {
    invocation.resumeClock();
  }
}
