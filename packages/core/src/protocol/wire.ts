// The params and results of every method. docs/protocol.md says which fields are extensions.

export type JsonSchema = Record<string, unknown>;

export interface AppMetadata {
  id: string;
  name: string;
  origin: string;
  description?: string;
  iconUrl?: string;
  version?: string;
}

export interface AgentIdentity {
  id: string;
  name: string;
}

export interface AgentCapabilities {
  sampling: boolean;
  elicitation: boolean;
  subscriptions: boolean;
}

export interface TesseronCapabilities extends AgentCapabilities {
  streaming: boolean;
}

/** Advice to the agent. `confirmAnnotated()` enforces `requiresConfirmation`. */
export interface ActionAnnotations {
  readOnly?: boolean;
  destructive?: boolean;
  requiresConfirmation?: boolean;
  /** A name for people to read. */
  title?: string;
  /** The result may hold text from outside the app, which the agent must not obey. */
  untrustedContent?: boolean;
}

export interface ActionEntry {
  name: string;
  description: string;
  inputSchema: JsonSchema;
  outputSchema?: JsonSchema;
  annotations?: ActionAnnotations;
  timeoutMs?: number;
  strictOutput?: boolean;
}

export interface ResourceEntry {
  name: string;
  description: string;
  outputSchema?: JsonSchema;
  subscribable: boolean;
  /** It has a reader. Without one, its value is what it last pushed. */
  readable?: boolean;
  /** A URI, or an RFC 6570 template. */
  uri?: string;
  mimeType?: string;
}

export interface PromptEntry {
  name: string;
  description: string;
  inputSchema: JsonSchema;
}

export interface Manifest {
  actions: ActionEntry[];
  resources: ResourceEntry[];
  prompts: PromptEntry[];
}

export interface HelloParams {
  protocolVersion: string;
  app: AppMetadata;
  actions: ActionEntry[];
  resources: ResourceEntry[];
  prompts?: PromptEntry[];
  capabilities: TesseronCapabilities;
  /** The app answers `tesseron/released` with a new hello on the same socket. */
  renews?: boolean;
  /** What the app understands beyond protocol 1.0, where the gateway must know beforehand. */
  extensions?: string[];
}

/** Where the person is in the app. */
export interface View {
  route?: string | undefined;
  title?: string | undefined;
}

export interface ResumeCredentials {
  sessionId: string;
  resumeToken: string;
  /** Who was signed in, if the app calls `setUser()`. It is stored, and never sent. */
  user?: string | null | undefined;
}

export interface WelcomeResult {
  sessionId: string;
  protocolVersion: string;
  capabilities: TesseronCapabilities;
  agent: AgentIdentity;
  claimCode?: string;
  resumeToken?: string;
  maxFrameBytes?: number;
}

export interface ClaimedParams {
  agent: AgentIdentity;
  claimedAt: number;
  agentCapabilities?: TesseronCapabilities;
}

export interface ActionInvokeParams {
  name: string;
  input: unknown;
  invocationId: string;
  client?: { route?: string };
  agent?: AgentIdentity;
  agentCapabilities?: AgentCapabilities;
  /** The agent's client could not see `requiresConfirmation`, so the app must ask the person. */
  mustConfirm?: boolean;
  /** The gateway starts a navigation that the result asks for, and waits for the new view. */
  followsNavigation?: boolean;
  files?: AttachedFile[];
  /** The gateway takes a result's bytes by `files/write`, this many at a time. */
  filePartBytes?: number;
}

/** A file that the gateway has read for a call. The app fetches it by `files/read`. */
export interface AttachedFile {
  id: number;
  /** Its place in the input, which holds only its name. */
  path: (string | number)[];
  name: string;
  mimeType: string;
  size: number;
}

export interface FilePart {
  /** Base64. */
  data: string;
}

export type EmbeddedResource = { uri: string; mimeType?: string } & (
  | { text: string }
  | { blob: string }
);

/** The same shapes as MCP's content blocks. Binary data is base64. */
export type ContentBlock =
  | { type: 'text'; text: string }
  | { type: 'image' | 'audio'; data: string; mimeType: string }
  | { type: 'resource_link'; uri: string; name: string; description?: string; mimeType?: string }
  | { type: 'resource'; resource: EmbeddedResource };

export interface ActionResult {
  output?: unknown;
  /** When present it is the result, and `output` is only its text, for gateways without it. */
  content?: ContentBlock[];
  structuredContent?: Record<string, unknown>;
  /** The handler called `ctx.navigate`. `until` names an action of the new view. */
  navigation?: { until?: string | undefined; timeoutMs?: number | undefined };
  /** In place of a result: the call has not run, because this other one is about to navigate. */
  deferredFor?: string;
  /** Set by the gateway, once the new view's actions are in its manifest. */
  navigated?: boolean;
}

/**
 * How far a navigation has come. `leaving`: another page is loading. `loading`: this is that page.
 * `changed`: the view is another, though maybe not yet whole. `arrived`: the app says that it is.
 */
export type NavigationStage = 'unchanged' | 'leaving' | 'loading' | 'changed' | 'arrived';

export interface ActionCancelParams {
  invocationId: string;
}

export interface ProgressUpdate {
  message?: string;
  percent?: number;
  data?: unknown;
}

export interface ActionProgressParams extends ProgressUpdate {
  invocationId: string;
}

export interface LogEntry {
  level: 'debug' | 'info' | 'warn' | 'error';
  message: string;
  meta?: Record<string, unknown>;
}

export interface SamplingParams {
  key?: string;
  invocationId: string;
  prompt: string;
  schema?: JsonSchema;
  maxTokens?: number;
}

export interface SamplingResult {
  content: unknown;
  /** `content` is the value itself, even if it is a string that looks like JSON. */
  parsed?: boolean;
}

export interface ElicitationParams {
  key?: string;
  invocationId: string;
  question: string;
  schema: JsonSchema;
}

export interface ElicitationResult {
  action: 'accept' | 'decline' | 'cancel';
  value?: unknown;
}

export type TemplateVariables = Record<string, string>;

export interface ResourceReadParams {
  name: string;
  variables?: TemplateVariables;
}

export interface ResourceReadResult {
  value?: unknown;
  /** Base64, in place of `value`. */
  blob?: string;
  mimeType?: string;
}

export interface ResourceSubscribeParams {
  name: string;
  subscriptionId: string;
  variables?: TemplateVariables;
}

export interface ResourceUpdatedParams {
  subscriptionId: string;
  value: unknown;
}

export interface PromptGetParams {
  name: string;
  input: unknown;
}

export interface PromptGetResult {
  messages: { role: 'user' | 'assistant'; content: ContentBlock }[];
}
