import { startTask, type Task } from '../helpers/task.js';
import * as Code from '../protocol/codes.js';
import { ANSWER_TIMEOUT_MS } from '../protocol/constants.js';
import {
  ElicitationNotAvailableError,
  SamplingNotAvailableError,
  type TesseronError,
} from '../protocol/errors.js';
import { parseJson } from '../protocol/json.js';
import type { JsonSchema, SamplingResult } from '../protocol/wire.js';
import type { ActionContext, Answer, QuestionBody } from '../registry/action-context.js';
import type { Registry } from '../registry/registry.js';
import { assertWebUrl, toFormSchema } from '../schema/form.js';
import { deriveJsonSchema } from '../schema/json-schema.js';
import { validate } from '../schema/validate.js';
import type { Invocation } from './invocation.js';

/** What a page or worker knows of itself. Elsewhere these are absent. */
export const host: {
  location?: { origin: string; pathname: string };
  navigator?: { userAgent: string };
} = globalThis;

const INVOCATION = Symbol();
type HasInvocation = { [INVOCATION]: Invocation };

// One getter for all calls. With one for each, V8 keeps every call's input until a full collection.
const LAZY_SIGNAL = {
  enumerable: true,
  configurable: true,
  get(this: HasInvocation): AbortSignal {
    return this[INVOCATION].signal();
  },
};

let lastUrlQuestion = 0;

export function createContext({ app, askers }: Registry, invocation: Invocation): ActionContext {
  const { name, caller } = invocation;
  const { agent, capabilities, invocationId, peer } = caller;
  // If `meta` or `data` is more than JSON can hold, the rest is still worth having.
  const notify = (method: string, params: object): unknown =>
    peer?.notify(method, { ...params, invocationId }) &&
    peer.notify(method, { ...params, invocationId, meta: undefined, data: undefined });
  const whileRunning = <Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> => {
    const abort = (): void => question.abort(invocation.endedBy);
    // First, so that a call that is already over stops the question from starting.
    invocation.result.then(abort, abort);
    const question: Task<Value> = startTask(ANSWER_TIMEOUT_MS, 'The question', () =>
      work(question.signal()),
    );
    return question.result;
  };

  /** Asks the person: through the agent's client if that can, or else in the app. A no is `null`. */
  const ask = async (body: QuestionBody, params: object): Promise<{ value?: unknown } | null> => {
    const asker = askers.entries.at(-1);
    const isUrl = body.kind === 'url';
    const askSomeone = async (signal: AbortSignal): Promise<Answer> => {
      // The capability speaks of forms only, so a URL is always worth trying.
      if (peer && (capabilities.elicitation || isUrl) && !asker?.always) {
        try {
          const request = { invocationId, question: body.question, ...params };
          return await peer.request(isUrl ? 'elicitation/url' : 'elicitation/request', request, {
            signal,
          });
        } catch (error) {
          // A client may show forms but not URLs, and a 1.0 gateway knows no URL method.
          const { code } = error as TesseronError;
          if (code !== Code.ElicitationNotAvailable && code !== Code.MethodNotFound) throw error;
        }
      }
      if (!asker) {
        if (body.kind === 'confirm') return false;
        throw new ElicitationNotAvailableError({ clientName: agent.name });
      }
      notify('actions/asking', { asking: true });
      try {
        return await asker.handler({ ...body, action: name, agent, signal });
      } finally {
        notify('actions/asking', { asking: false });
      }
    };
    invocation.asking(1);
    const answer = await whileRunning(askSomeone).finally(() => invocation.asking(-1));
    if (answer === true) return {};
    return answer && answer.action === 'accept' ? answer : null;
  };

  const context: Omit<ActionContext, 'signal'> & HasInvocation = {
    [INVOCATION]: invocation,
    agent,
    agentCapabilities: {
      sampling: !!capabilities.sampling,
      elicitation: !!(capabilities.elicitation || askers.entries.length),
      subscriptions: !!capabilities.subscriptions,
    },
    client: {
      origin: app?.origin ?? host.location?.origin ?? '',
      route: caller.route ?? host.location?.pathname,
      userAgent: host.navigator?.userAgent,
    },

    progress(update) {
      if (invocation.settled) return;
      invocation.progressed.emit(update);
      notify('actions/progress', update);
    },

    log(entry) {
      notify('log', entry);
    },

    async sample({ prompt, schema, jsonSchema, maxTokens, key }) {
      if (!peer || !capabilities.sampling) {
        throw new SamplingNotAvailableError({ clientName: agent.name });
      }
      const subject = `model reply in "${name}"`;
      const shown = jsonSchema ?? (schema && (deriveJsonSchema(schema, 'input', subject) ?? {}));
      const request = { invocationId, prompt, schema: shown, maxTokens, key };
      const { content, parsed } = await whileRunning((signal) =>
        peer.request<SamplingResult>('sampling/request', request, { signal }),
      );
      // Unless it says which, a gateway may send the value itself, or JSON text that holds it.
      const mayBeJsonText = shown && !parsed && typeof content === 'string';
      const value = mayBeJsonText ? (parseJson(content) ?? content) : content;
      const takesText = [(shown as JsonSchema | undefined)?.type].flat().includes('string');
      if (!schema) return (takesText && typeof value !== 'string' ? content : value) as never;
      return validate(schema, content, subject).catch(() =>
        validate(schema, value, subject, 'answer'),
      );
    },

    async confirm({ question, key }) {
      const schema = { type: 'object', properties: {} };
      return !!(await ask({ kind: 'confirm', question, schema }, { schema, key }));
    },

    async elicit({ question, schema: validator, jsonSchema, key }) {
      const subject = `form answer in "${name}"`;
      // With no JSON Schema there are no fields to show, but the person can still accept or decline.
      const schema = toFormSchema(
        jsonSchema ?? deriveJsonSchema(validator, 'input', subject) ?? { type: 'object' },
      );
      const answer = await ask({ kind: 'form', question, schema, validator }, { schema, key });
      return answer && validate(validator, answer.value ?? {}, subject, 'answer');
    },

    async elicitUrl({ question, url, key }) {
      assertWebUrl(url);
      const elicitationId = `${++lastUrlQuestion}`;
      return {
        accepted: !!(await ask({ kind: 'url', question, url }, { elicitationId, url, key })),
        complete: () => void notify('elicitation/complete', { elicitationId }),
      };
    },
  };
  return Object.defineProperty(context as typeof context & ActionContext, 'signal', LAZY_SIGNAL);
}
