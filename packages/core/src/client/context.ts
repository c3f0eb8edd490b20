import { ElicitationNotAvailableError, SamplingNotAvailableError } from '../protocol/errors.js';
import { parseJson } from '../protocol/json.js';
import { assertWebUrl, toFormSchema } from '../schema/form.js';
import { deriveJsonSchema } from '../schema/json-schema.js';
import { validate } from '../schema/validate.js';
import type {
  ActionContext,
  ElicitRequest,
  ElicitUrlRequest,
  SampleRequest,
  UrlElicitation,
} from './context-types.js';
import type { Invocation } from './invocation.js';
import { ask, whileRunning } from './questions.js';

/** What a page or worker knows of itself. Elsewhere these are absent. */
export const host: {
  location?: { origin: string; pathname: string };
  navigator?: { userAgent: string };
} = globalThis;

async function sample<Value>(
  invocation: Invocation,
  { prompt, schema, jsonSchema, maxTokens }: SampleRequest<Value>,
): Promise<Value> {
  const { agent, capabilities, invocationId, peer } = invocation.caller;
  if (!peer || !capabilities.sampling) {
    throw new SamplingNotAvailableError({ clientName: agent.name });
  }
  const subject = `model reply in "${invocation.action.name}"`;
  const shown = jsonSchema ?? (schema && (deriveJsonSchema(schema, 'input', subject) ?? {}));
  const params = { invocationId, prompt, schema: shown, maxTokens };
  const { content } = await whileRunning(invocation, (signal) =>
    peer.request<{ content: unknown }>('sampling/request', params, { signal }),
  );
  // A gateway may send the value itself, or JSON text that holds it.
  const parsed = shown && typeof content === 'string' ? (parseJson(content) ?? content) : content;
  if (!schema) return parsed as Value;
  return validate(schema, content, subject).catch(() => validate(schema, parsed, subject));
}

async function confirm(invocation: Invocation, question: string): Promise<boolean> {
  const schema = { type: 'object', properties: {} };
  try {
    const body = { kind: 'confirm', question, schema } as const;
    return (await ask(invocation, body, 'elicitation/request', { schema })).action === 'accept';
  } catch (error) {
    if (error instanceof ElicitationNotAvailableError) return false;
    throw error;
  }
}

async function elicit<Value>(
  invocation: Invocation,
  { question, schema: validator, jsonSchema }: ElicitRequest<Value>,
): Promise<Value | null> {
  const subject = `form answer in "${invocation.action.name}"`;
  // With no JSON Schema there are no fields to show, but the person can still accept or decline.
  const schema = toFormSchema(
    jsonSchema ?? deriveJsonSchema(validator, 'input', subject) ?? { type: 'object' },
  );
  const body = { kind: 'form', question, schema, validator } as const;
  const { action, value = {} } = await ask(invocation, body, 'elicitation/request', { schema });
  return action === 'accept' ? validate(validator, value, subject) : null;
}

let urlQuestions = 0;

async function elicitUrl(
  invocation: Invocation,
  { question, url }: ElicitUrlRequest,
): Promise<UrlElicitation> {
  assertWebUrl(url);
  const elicitationId = `${++urlQuestions}`;
  const body = { kind: 'url', question, url } as const;
  const { action } = await ask(invocation, body, 'elicitation/url', { elicitationId, url });
  return {
    accepted: action === 'accept',
    complete: () => void invocation.caller.peer?.notify('elicitation/complete', { elicitationId }),
  };
}

export function createContext(invocation: Invocation): ActionContext {
  const { caller, registry } = invocation;
  const { agent, capabilities, invocationId, peer } = caller;
  return {
    get signal() {
      return invocation.signal;
    },
    agent,
    agentCapabilities: {
      sampling: !!capabilities.sampling,
      elicitation: !!capabilities.elicitation || registry.askers.entries.length > 0,
      subscriptions: !!capabilities.subscriptions,
    },
    client: {
      origin: registry.origin,
      route: caller.route ?? host.location?.pathname,
      userAgent: host.navigator?.userAgent,
    },
    progress(update) {
      if (invocation.settled) return;
      invocation.progressed.emit(update);
      peer?.notify('actions/progress', { ...update, invocationId });
    },
    log(entry) {
      // If `meta` is more than JSON can hold, the message is still worth having.
      if (peer?.notify('log', { ...entry, invocationId })) {
        peer.notify('log', { ...entry, invocationId, meta: undefined });
      }
    },
    sample: (request) => sample(invocation, request),
    confirm: ({ question }) => confirm(invocation, question),
    elicit: (request) => elicit(invocation, request),
    elicitUrl: (request) => elicitUrl(invocation, request),
  };
}
