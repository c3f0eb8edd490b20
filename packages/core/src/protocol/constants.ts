import type { TesseronCapabilities } from './wire.js';

export const PROTOCOL_VERSION = '1.0.0';
export const DEFAULT_GATEWAY_URL = 'ws://localhost:7475';

export const SDK_CAPABILITIES: TesseronCapabilities = {
  streaming: true,
  subscriptions: true,
  sampling: true,
  elicitation: true,
};

export const MAX_FRAME_BYTES = 16 * 1024 * 1024;
/** Unsent bytes past which a socket is given up, so that a stalled gateway cannot fill memory. */
export const MAX_BACKLOG_BYTES = 8 * MAX_FRAME_BYTES;
/** Timers overflow past this, and would fire at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

export const ACTION_TIMEOUT_MS = 60_000;
export const HANDSHAKE_TIMEOUT_MS = 10_000;
export const READ_TIMEOUT_MS = 30_000;
export const ANSWER_TIMEOUT_MS = 600_000;
