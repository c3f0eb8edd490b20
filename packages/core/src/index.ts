export type {
  ActionBuilder,
  PromptBuilder,
  ResourceBuilder,
  TimeoutOptions,
} from './client/builders.js';
export { type AppInfo, type ConnectOptions, TesseronClient } from './client/client.js';
export { confirmAnnotated } from './client/confirm-annotated.js';
export { content } from './client/content.js';
export type { Content } from './client/content-encoding.js';
export type {
  ActionContext,
  Answer,
  AskHandler,
  ClientContext,
  ConfirmRequest,
  ElicitRequest,
  InvokingAgent,
  Question,
  SampleRequest,
} from './client/context-types.js';
export type {
  ActionDefinition,
  ActionHandler,
  Middleware,
  MiddlewareCall,
  PromptMessage,
  ResourceDefinition,
  ResourceReader,
  ResourceSubscriber,
} from './client/definitions.js';
export type { ResumeStore } from './client/resume-store.js';
export type { ConnectionState } from './client/state.js';
export { PROTOCOL_VERSION } from './protocol/constants.js';
export { TesseronErrorCode } from './protocol/error-codes.js';
export {
  CancelledError,
  ElicitationNotAvailableError,
  SamplingDepthExceededError,
  SamplingNotAvailableError,
  TesseronError,
  TimeoutError,
  TransportClosedError,
} from './protocol/errors.js';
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
  JsonRpcErrorPayload,
  JsonRpcNotification,
  JsonRpcRequest,
  JsonRpcResponse,
} from './rpc/envelopes.js';
export type { Transport } from './rpc/transport.js';
