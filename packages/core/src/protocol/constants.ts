export const PROTOCOL_VERSION = '1.0.0';
export const DEFAULT_GATEWAY_URL = 'ws://localhost:7475';

export const MAX_FRAME_BYTES = 16 * 1024 * 1024;
/** Unsent bytes past which a socket is given up, so that a stalled gateway cannot fill memory. */
export const MAX_BACKLOG_BYTES = 100_000_000;
/** What is kept of an error message that cannot be sent whole. */
export const SHORT_MESSAGE_LENGTH = 1000;
/** Timers overflow a little past this, and would fire at once. */
export const MAX_TIMER_MS = 2_000_000_000;

export const ACTION_TIMEOUT_MS = 60_000;
export const HANDSHAKE_TIMEOUT_MS = 10_000;
export const READ_TIMEOUT_MS = 30_000;
export const ANSWER_TIMEOUT_MS = 600_000;

/** An app pings after one such time with no frame, and gives the socket up after two more. */
export const HEARTBEAT_MS = 10_000;
/** How long a pairing that is tied to a user waits for `setUser()`. Less than the handshake's time. */
export const USER_WAIT_MS = 8000;

export const FIRST_RETRY_MS = 100;
export const LONGEST_RETRY_MS = 30_000;
/** A connection that keeps dropping sooner than this is not dialled again at once. */
export const STEADY_AFTER_MS = 1000;
export const FLAPS_BEFORE_WAITING = 5;
/** It waits as after this many failures, and no longer: its gateway is there, and calls are waiting. */
export const FAILURES_FOR_A_FLAP = 4;

export const SDK_EXTENSIONS = ['confirm', 'view', 'navigate', 'remember', 'await', 'files'];

/** With an id, it stands in a block for the base64 of bytes that went by `files/write`. */
export const FILE_REFERENCE = 'file:';

/** The reason with which the port's owner closes every socket as it exits. */
export const GATEWAY_CLOSING = 'The gateway is closing.';

export const SDK_CAPABILITIES = {
  streaming: true,
  subscriptions: true,
  sampling: true,
  elicitation: true,
};
