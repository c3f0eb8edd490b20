import { startTask, type Task } from '../helpers/task.js';
import { ANSWER_TIMEOUT_MS } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { ElicitationNotAvailableError, type TesseronError } from '../protocol/errors.js';
import type { Answer, QuestionBody } from '../registry/action-context.js';
import type { Asker } from '../registry/registry.js';
import type { Invocation } from './invocation.js';

/** Tells the gateway something about a call. */
export function notify(
  { caller: { peer, invocationId } }: Invocation,
  method: string,
  params: object,
): void {
  const failure = peer?.notify(method, { ...params, invocationId });
  // If `meta` or `data` is more than JSON can hold, the rest is still worth having.
  if (failure) peer?.notify(method, { ...params, invocationId, meta: undefined, data: undefined });
}

/** Waits for an answer, which is no longer wanted once the call has ended. */
export function whileRunning<Value>(
  invocation: Invocation,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const abort = (): void => question.abort(invocation.endedBy);
  // First, so that a call that is already over stops the question from starting.
  invocation.result.then(abort, abort);
  const question: Task<Value> = startTask(ANSWER_TIMEOUT_MS, 'The question', () =>
    work(question.signal()),
  );
  return question.result;
}

/** For what takes a person's or a network's time. Neither side counts it against the action. */
export function whileClockStops<Value>(
  invocation: Invocation,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const setAsking = (asking: boolean): void => {
    invocation.asking(asking ? 1 : -1);
    notify(invocation, 'actions/asking', { asking });
  };
  setAsking(true);
  return whileRunning(invocation, work).finally(() => setAsking(false));
}

/** Resolves to `undefined` if the agent's client cannot ask. */
async function askInClient(
  { caller }: Invocation,
  { kind, question }: QuestionBody,
  params: object,
  signal: AbortSignal,
): Promise<Answer | undefined> {
  const { peer, capabilities, invocationId } = caller;
  // The capability speaks of forms only, so a URL is always worth trying.
  if (!peer || !(capabilities.elicitation || kind === 'url')) return undefined;
  const method = kind === 'url' ? 'elicitation/url' : 'elicitation/request';
  try {
    return await peer.request(method, { invocationId, question, ...params }, { signal });
  } catch (error) {
    // A client may show forms but not URLs, and a 1.0 gateway knows no URL method.
    const { code } = error as TesseronError;
    if (
      code === TesseronErrorCode.ElicitationNotAvailable ||
      code === TesseronErrorCode.MethodNotFound
    )
      return undefined;
    throw error;
  }
}

async function askInApp(
  invocation: Invocation,
  asker: Asker | undefined,
  body: QuestionBody,
  signal: AbortSignal,
): Promise<Answer> {
  const { agent } = invocation.caller;
  if (!asker) {
    if (body.kind === 'confirm') return false;
    throw new ElicitationNotAvailableError({ clientName: agent.name });
  }
  notify(invocation, 'actions/asking', { asking: true });
  try {
    return await asker.handler({ ...body, action: invocation.name, agent, signal });
  } finally {
    notify(invocation, 'actions/asking', { asking: false });
  }
}

/** Asks the person: through the agent's client if that can, or else in the app. A no is `null`. */
export async function askPerson(
  invocation: Invocation,
  asker: Asker | undefined,
  body: QuestionBody,
  params: object,
): Promise<{ value?: unknown } | null> {
  invocation.asking(1);
  const answer = await whileRunning(invocation, async (signal) => {
    const fromClient = asker?.always
      ? undefined
      : await askInClient(invocation, body, params, signal);
    return fromClient === undefined ? askInApp(invocation, asker, body, signal) : fromClient;
  }).finally(() => invocation.asking(-1));
  if (answer === true) return {};
  return answer && answer.action === 'accept' ? answer : null;
}
