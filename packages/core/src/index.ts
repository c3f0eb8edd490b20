export { TesseronClient } from './client.js';
export type { ConnectOptions, UserTokenSource } from './connection/connect-options.js';
export type { ResumeStore } from './connection/resume-store.js';
export type { ConnectionState, HostedState, Invitation } from './connection/state.js';
export type { RememberRecord, RememberStore } from './connection/trust-list.js';
export { content } from './content/content.js';
export type { Content } from './content/encoding.js';
export type { AppInfo } from './declarations.js';
export { confirmAnnotated } from './invocation/confirm-annotated.js';
export { PROTOCOL_VERSION } from './protocol/constants.js';
export { TesseronErrorCode } from './protocol/error-codes.js';
export {
  CancelledError,
  ElicitationNotAvailableError,
  type JsonRpcErrorPayload,
  SamplingDepthExceededError,
  SamplingNotAvailableError,
  TesseronError,
  TimeoutError,
  TransportClosedError,
} from './protocol/errors.js';
export type { AgentRequest, ApprovedAgent } from './protocol/hosted.js';
export type {
  ActionAnnotations,
  ActionCancelParams,
  ActionInvokeParams,
  ActionProgressParams,
  AgentCapabilities,
  AgentIdentity,
  AppMetadata,
  HelloParams,
  LogEntry,
  ProgressUpdate,
  ResourceReadParams,
  ResourceSubscribeParams,
  ResourceUpdatedParams,
  ResumeCredentials,
  TesseronCapabilities,
  WelcomeResult,
} from './protocol/wire.js';
export type {
  ActionContext,
  Answer,
  AskHandler,
  ClientContext,
  ConfirmRequest,
  ElicitRequest,
  FilePicker,
  FileRequest,
  InvokingAgent,
  NavigateOptions,
  Question,
  SampleRequest,
} from './registry/action-context.js';
export type {
  ActionBuilder,
  PromptBuilder,
  ResourceBuilder,
  TimeoutOptions,
} from './registry/builders.js';
export type {
  ActionDefinition,
  ActionHandler,
  Middleware,
  MiddlewareCall,
  PromptMessage,
  ResourceDefinition,
  ResourceReader,
  ResourceSubscriber,
} from './registry/definitions.js';
export type {
  JsonRpcNotification,
  JsonRpcRequest,
  JsonRpcResponse,
} from './rpc/envelopes.js';
export type { Transport } from './rpc/transport.js';
export type { SchemaConverter } from './schema/json-schema.js';
