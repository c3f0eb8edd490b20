'use client';

export type { ActionOptions, ConnectionOptions, ResourceOptions } from '@tesseron/core/internal';
export type * from '@tesseron/web';
// By name, because bundlers for server components refuse `export *` in a client module.
export {
  BrowserWebSocketTransport,
  CancelledError,
  confirmAnnotated,
  content,
  DEFAULT_GATEWAY_URL,
  ElicitationNotAvailableError,
  PROTOCOL_VERSION,
  SamplingDepthExceededError,
  SamplingNotAvailableError,
  TesseronClient,
  TesseronError,
  TesseronErrorCode,
  TimeoutError,
  TransportClosedError,
  tesseron,
  WebTesseronClient,
} from '@tesseron/web';
export { ConnectButton, type ConnectButtonProps } from './connect-button.js';
export {
  useAction,
  useAction as useTesseronAction,
  useConnection,
  useConnection as useTesseronConnection,
  useResource,
  useResource as useTesseronResource,
} from './hooks.js';
export { TesseronProvider, type TesseronProviderProps } from './provider.js';
