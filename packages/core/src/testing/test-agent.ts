import { TesseronClient } from '../client.js';
import { decodeBase64 } from '../content/data-url.js';
import { toDataUrl } from '../content/to-data-url.js';
import { REGISTRY } from '../declarations.js';
import { typeNameOf } from '../protocol/bytes.js';
import { PROTOCOL_VERSION } from '../protocol/constants.js';
import { ElicitationNotAvailableError } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type {
  ActionEntry,
  ActionProgressParams,
  ActionResult,
  ElicitationParams,
  ElicitationResult,
  JsonSchema,
  LogEntry,
  ProgressUpdate,
  PromptGetResult,
  ResourceReadResult,
  ResourceUpdatedParams,
  SamplingParams,
  TemplateVariables,
  WelcomeResult,
} from '../protocol/wire.js';
import type { Answer } from '../registry/action-context.js';
import { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { createLoopbackPair } from './loopback.js';

export interface TestAgentOptions {
  /** Plays the model: return its text, or a value if the request has a schema. */
  onSample?: (request: SamplingParams) => unknown;
  /** Plays the person. A URL question has `url` in place of `schema`. */
  onElicit?: (request: {
    question: string;
    schema?: JsonSchema;
    url?: string;
  }) => Answer | Promise<Answer>;
}

export interface InvokeOptions {
  signal?: AbortSignal;
  onProgress?: (update: ProgressUpdate) => void;
}

export interface TestAgent {
  /** The actions that the app offers now. */
  readonly actions: ActionEntry[];
  readonly logs: LogEntry[];
  /** Resolves to the action's result, or to its blocks if it returned content. `input` may hold files. */
  invoke<Result = unknown>(name: string, input?: unknown, options?: InvokeOptions): Promise<Result>;
  read<Value = unknown>(name: string, variables?: TemplateVariables): Promise<Value>;
  /** Resolves to the function that unsubscribes. */
  subscribe<Value = unknown>(
    name: string,
    listener: (value: Value) => void,
  ): Promise<() => Promise<void>>;
  prompt(name: string, input?: unknown): Promise<PromptGetResult['messages']>;
  close(): Promise<void>;
}

function toBlob(base64: string, type = ''): Blob {
  return new Blob([decodeBase64(base64) as BlobPart], { type });
}

const isPlain = (value: unknown): value is object =>
  Array.isArray(value) || (typeNameOf(value) === 'Object' && !('toJSON' in (value as object)));

function holdsFiles(input: unknown): boolean {
  const values = new Set([input]);
  for (const value of values) {
    if (value instanceof Blob) return true;
    if (isPlain(value)) for (const member of Object.values(value)) values.add(member);
  }
  return false;
}

/** With each `File` as the `data:` URL that an agent would give for it. */
async function withDataUrls(value: unknown): Promise<unknown> {
  if (value instanceof Blob) return toDataUrl(value);
  if (!isPlain(value)) return value;
  const members = await Promise.all(Object.values(value).map(withDataUrls));
  if (Array.isArray(value)) return members;
  return Object.fromEntries(Object.keys(value).map((key, at) => [key, members[at]]));
}

/**
 * Connects a client to a stand-in agent, with no socket and no gateway.
 *
 * @example
 * const agent = await createTestAgent(client, { onElicit: () => true });
 * expect(await agent.invoke('clearCart')).toEqual({ cleared: true });
 */
export async function createTestAgent(
  client: TesseronClient,
  { onSample, onElicit }: TestAgentOptions = {},
): Promise<TestAgent> {
  const [appSide, agentSide] = createLoopbackPair();
  const peer = new JsonRpcDispatcher((message) => agentSide.send(message));
  agentSide.onMessage((message) => void peer.receive(message));
  agentSide.onClose(() => peer.close());

  const logs: LogEntry[] = [];
  const progressListeners = new Map<string, InvokeOptions['onProgress']>();
  const updateListeners = new Map<string, (value: never) => void>();
  let lastId = 0;

  const answer = async (request: ElicitationParams): Promise<ElicitationResult> => {
    if (!onElicit) throw new ElicitationNotAvailableError();
    const given = await onElicit(request);
    return typeof given === 'object' ? given : { action: given ? 'accept' : 'decline' };
  };
  peer.on('elicitation/request', answer);
  peer.on('elicitation/url', answer);
  peer.on('sampling/request', async (request: SamplingParams) => ({
    content: await onSample?.(request),
  }));
  peer.on(
    'tesseron/hello',
    (): WelcomeResult => ({
      sessionId: 'test',
      protocolVersion: PROTOCOL_VERSION,
      agent: { id: 'test-agent', name: 'Test agent' },
      capabilities: {
        streaming: true,
        subscriptions: true,
        sampling: !!onSample,
        elicitation: !!onElicit,
      },
    }),
  );
  peer.onNotification('log', ({ level, message, meta }: LogEntry) => {
    logs.push({ level, message, ...(meta && { meta }) });
  });
  peer.onNotification('actions/progress', ({ invocationId, ...update }: ActionProgressParams) =>
    progressListeners.get(invocationId)?.(update),
  );
  peer.onNotification('resources/updated', ({ subscriptionId, value }: ResourceUpdatedParams) =>
    updateListeners.get(subscriptionId)?.(value as never),
  );

  if (!client[REGISTRY].app) client.app({ id: 'test', name: 'Test app' });
  // The base method, because a subclass's `connect` may insist on its own kind of transport.
  await TesseronClient.prototype.connect.call(client, appSide, { resume: false });

  return {
    get actions() {
      return JSON.parse(toJsonText(client[REGISTRY].actions.entries()));
    },
    logs,
    async invoke(name, given = {}, { signal, onProgress } = {}) {
      const input = holdsFiles(given) ? await withDataUrls(given) : given;
      if (signal?.aborted) throw signal.reason;
      const invocationId = `call-${++lastId}`;
      const cancel = (): void => void peer.notify('actions/cancel', { invocationId });
      signal?.addEventListener('abort', cancel);
      progressListeners.set(invocationId, onProgress);
      try {
        const params = { name, input, invocationId };
        const { content, output } = await peer.request<ActionResult>('actions/invoke', params);
        return (content ?? output) as never;
      } finally {
        signal?.removeEventListener('abort', cancel);
        progressListeners.delete(invocationId);
      }
    },
    async read(name, variables) {
      const result = await peer.request<ResourceReadResult>('resources/read', { name, variables });
      const { value, blob, mimeType } = result;
      return (blob === undefined ? value : toBlob(blob, mimeType)) as never;
    },
    async subscribe(name, listener) {
      const subscriptionId = `subscription-${++lastId}`;
      updateListeners.set(subscriptionId, listener);
      await peer.request('resources/subscribe', { name, subscriptionId });
      return async () => {
        updateListeners.delete(subscriptionId);
        await peer.request('resources/unsubscribe', { subscriptionId });
      };
    },
    async prompt(name, input = {}) {
      return (await peer.request<PromptGetResult>('prompts/get', { name, input })).messages;
    },
    async close() {
      // The client may have gone on to another agent.
      if (client[REGISTRY].lastPlan?.target === appSide) await client.disconnect();
    },
  };
}
