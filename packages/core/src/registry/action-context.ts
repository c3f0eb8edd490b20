import type { StandardSchemaV1 } from '@standard-schema/spec';
import type {
  AgentCapabilities,
  AgentIdentity,
  ElicitationResult,
  JsonSchema,
  LogEntry,
  ProgressUpdate,
} from '../protocol/wire.js';
import type { FormSchema } from '../schema/form.js';

export type InvokingAgent = AgentIdentity;

export interface ClientContext {
  origin: string;
  route?: string;
  userAgent?: string;
}

interface Keyed {
  /** Names the question to a 2026-07-28 client. Without it, questions are numbered. */
  key?: string;
}

export interface SampleRequest<Value = string> extends Keyed {
  prompt: string;
  schema?: StandardSchemaV1<unknown, Value>;
  jsonSchema?: object;
  maxTokens?: number;
}

export interface ConfirmRequest extends Keyed {
  question: string;
}

export interface ElicitRequest<Value = unknown> extends Keyed {
  question: string;
  schema: StandardSchemaV1<unknown, Value>;
  jsonSchema?: object;
}

export interface ElicitUrlRequest extends Keyed {
  question: string;
  url: string;
}

export interface UrlElicitation {
  /** The person agreed to open the page. It does not mean that they finished there. */
  accepted: boolean;
  /** Tells the agent that the outside step is done. */
  complete(): void;
}

export interface NavigateOptions {
  /** The name of an action that the new view offers, or a test of whether the view is there. */
  until?: string | (() => unknown);
  /** How long the new view may take. The default is the gateway's `--absent-ms`, 10 s. */
  timeoutMs?: number;
}

export interface Navigation extends NavigateOptions {
  go: () => unknown;
  /** The page's path when the call began. */
  calledAt: string | undefined;
}

/** The second argument of every handler. Its functions can be destructured. */
export interface ActionContext {
  /** Aborts on cancel, timeout or disconnect, with the matching error as its reason. */
  readonly signal: AbortSignal;
  readonly agent: InvokingAgent;
  readonly agentCapabilities: AgentCapabilities;
  readonly client: ClientContext;
  progress(update: ProgressUpdate): void;
  log(entry: LogEntry): void;
  /**
   * Asks the agent's model.
   *
   * @example
   * const { tags } = await ctx.sample({ prompt, schema: z.object({ tags: z.array(z.string()) }) });
   */
  sample<Value = string>(request: SampleRequest<Value>): Promise<Value>;
  /**
   * True only if the person accepts.
   *
   * @example
   * if (!(await ctx.confirm({ question: 'Empty the cart?' }))) return 'Kept.';
   */
  confirm(request: ConfirmRequest): Promise<boolean>;
  /**
   * Shows the person a form. Resolves to `null` if they decline or cancel.
   *
   * @example
   * const address = await ctx.elicit({ question: 'Where to?', schema: Address });
   */
  elicit<Value>(request: ElicitRequest<Value>): Promise<Value | null>;
  /**
   * Sends the person to a page, for payment or sign-in.
   *
   * @example
   * const step = await ctx.elicitUrl({ question: 'Pay for the order', url });
   * if (step.accepted) await paid.then(step.complete);
   */
  elicitUrl(request: ElicitUrlRequest): Promise<UrlElicitation>;
  /**
   * Runs `go`, which changes the view or loads a page, once the handler has returned. The agent
   * gets the result when the new view's actions are there.
   *
   * @example
   * ctx.navigate(() => router.push(`/notes/${id}`), { until: 'editNote' });
   * return 'Opened.';
   */
  navigate(go: () => unknown, options?: NavigateOptions): void;
}

export type QuestionBody = { question: string } & (
  | { kind: 'confirm'; schema: JsonSchema }
  | { kind: 'form'; schema: FormSchema; validator?: StandardSchemaV1 }
  | { kind: 'url'; url: string }
);

export type Question = QuestionBody & {
  /** The action that asks, and the agent that called it. */
  action: string;
  agent: InvokingAgent;
  /** Aborts when the answer is no longer wanted. Close the dialog then. */
  signal: AbortSignal;
};

/** `true` is short for `{ action: 'accept' }`, and `false` for `{ action: 'decline' }`. */
export type Answer = ElicitationResult | boolean;

export type AskHandler = (question: Question) => Answer | Promise<Answer>;

export interface FileRequest {
  /** The action that takes the file, and the agent that called it. */
  action: string;
  agent: InvokingAgent;
  /** The field's own. */
  description: string | undefined;
  /** The name or path that the agent gave, if any. */
  suggestion: string | undefined;
  /** Empty if any type will do. */
  mimeTypes: string[];
  /** `Infinity` if the field has no limit. */
  maxBytes: number;
  multiple: boolean;
  /** Aborts when the file is no longer wanted. */
  signal: AbortSignal;
}

/** Resolves to no files if the person declines. */
export type FilePicker = (request: FileRequest) => Promise<File[] | null> | File[] | null;
