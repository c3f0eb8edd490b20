import { host } from '../helpers/host.js';
import { invalidParams, SamplingNotAvailableError } from '../protocol/errors.js';
import { parseJson } from '../protocol/json.js';
import type { JsonSchema, SamplingResult } from '../protocol/wire.js';
import type { ActionContext, QuestionBody } from '../registry/action-context.js';
import type { Registry } from '../registry/registry.js';
import { assertWebUrl, toFormSchema } from '../schema/form.js';
import { assertStandardSchema } from '../schema/standard-schema.js';
import { validate } from '../schema/validate.js';
import type { Invocation } from './invocation.js';
import { askPerson, notify, whileRunning } from './questions.js';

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

export function createContext(
  { app, askers, schemas }: Registry,
  invocation: Invocation,
): ActionContext {
  const { name, caller } = invocation;
  const { agent, capabilities, invocationId } = caller;
  const path = host.location?.pathname;
  const ask = (body: QuestionBody, params: object): ReturnType<typeof askPerson> =>
    askPerson(invocation, askers.entries.at(-1), body, params);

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
      route: caller.route ?? path,
      userAgent: host.navigator?.userAgent,
    },

    progress(update) {
      if (invocation.settled) return;
      invocation.progressed.emit(update);
      notify(invocation, 'actions/progress', update);
    },

    log(entry) {
      notify(invocation, 'log', entry);
    },

    navigate(go, options) {
      if (typeof go !== 'function' || invocation.settled) {
        throw (
          invocation.endedBy ??
          invalidParams('Give ctx.navigate a function, before the handler returns.')
        );
      }
      invocation.navigation = { ...options, go, calledAt: path };
    },

    async sample({ prompt, schema, jsonSchema, maxTokens, key }) {
      const { peer } = caller;
      if (!peer || !capabilities.sampling) {
        throw new SamplingNotAvailableError({ clientName: agent.name });
      }
      const subject = `model reply in "${name}"`;
      if (schema) assertStandardSchema(schema, subject);
      const shown = jsonSchema ?? (schema && (schemas.derive(schema, 'input', subject) ?? {}));
      const request = { invocationId, prompt, schema: shown, maxTokens, key };
      const { content, parsed } = await whileRunning(invocation, (signal) =>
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
      assertStandardSchema(validator, subject);
      // With no JSON Schema there are no fields to show, but the person can still accept or decline.
      const schema = toFormSchema(
        jsonSchema ?? schemas.derive(validator, 'input', subject) ?? { type: 'object' },
      );
      const answer = await ask({ kind: 'form', question, schema, validator }, { schema, key });
      return answer && validate(validator, answer.value ?? {}, subject, 'answer');
    },

    async elicitUrl({ question, url, key }) {
      assertWebUrl(url);
      const elicitationId = `${++lastUrlQuestion}`;
      return {
        accepted: !!(await ask({ kind: 'url', question, url }, { elicitationId, url, key })),
        complete: () => void notify(invocation, 'elicitation/complete', { elicitationId }),
      };
    },
  };
  return Object.defineProperty(context as typeof context & ActionContext, 'signal', LAZY_SIGNAL);
}
