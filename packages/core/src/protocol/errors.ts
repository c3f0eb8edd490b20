import { recogniseAcrossCopies } from './across-copies.js';
import { TesseronErrorCode } from './error-codes.js';
import { messageOf } from './message-of.js';

export { messageOf };

/** What failed validation, where the code alone would suggest arguments that can be corrected. */
export type InvalidPart = 'output' | 'answer' | 'nonJsonType';

export interface JsonRpcErrorPayload {
  invalid?: InvalidPart | undefined;
  code: number;
  message: string;
  data?: unknown;
}

/**
 * An error whose code, message and data all reach the agent.
 *
 * @example
 * throw new TesseronError(TesseronErrorCode.Unauthorized, 'Sign in first.', { signInAt: '/login' });
 */
export class TesseronError extends Error {
  override name = 'TesseronError';

  declare readonly code: number;
  declare readonly data?: unknown;
  /** Set by the SDK's own validation. The gateway chooses its advice by it. */
  declare invalid?: InvalidPart | undefined;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

export class TransportClosedError extends TesseronError {
  override name = 'TransportClosedError';

  constructor(reason?: string) {
    super(TesseronErrorCode.TransportClosed, `Transport closed${reason ? `: ${reason}` : '.'}`);
  }
}

export class CancelledError extends TesseronError {
  override name = 'CancelledError';

  constructor(message = 'The call was cancelled.') {
    super(TesseronErrorCode.Cancelled, message);
  }
}

export class TimeoutError extends TesseronError {
  override name = 'TimeoutError';

  constructor(ms: number, what = 'The call') {
    super(TesseronErrorCode.Timeout, `${what} timed out after ${ms} ms.`);
  }
}

interface Unsupported {
  clientName?: string;
}

const unsupported = (feature: string, { clientName }: Unsupported): string =>
  `${clientName ?? 'The client'} does not support ${feature}. Check ctx.agentCapabilities first.`;

export class SamplingNotAvailableError extends TesseronError {
  override name = 'SamplingNotAvailableError';

  constructor(client: Unsupported = {}) {
    super(TesseronErrorCode.SamplingNotAvailable, unsupported('sampling', client), client);
  }
}

export class ElicitationNotAvailableError extends TesseronError {
  override name = 'ElicitationNotAvailableError';

  constructor(client: Unsupported = {}) {
    super(TesseronErrorCode.ElicitationNotAvailable, unsupported('elicitation', client), client);
  }
}

export class SamplingDepthExceededError extends TesseronError {
  override name = 'SamplingDepthExceededError';

  constructor(depth: number, max: number) {
    super(
      TesseronErrorCode.SamplingDepthExceeded,
      `The sampling depth is over the limit of ${max}.`,
      {
        depth,
        max,
      },
    );
  }
}

const SUBCLASSES: Record<number, new (...args: never[]) => TesseronError> = {
  [TesseronErrorCode.TransportClosed]: TransportClosedError,
  [TesseronErrorCode.Cancelled]: CancelledError,
  [TesseronErrorCode.Timeout]: TimeoutError,
  [TesseronErrorCode.SamplingNotAvailable]: SamplingNotAvailableError,
  [TesseronErrorCode.ElicitationNotAvailable]: ElicitationNotAvailableError,
  [TesseronErrorCode.SamplingDepthExceeded]: SamplingDepthExceededError,
};

for (const [code, Class] of Object.entries({ any: TesseronError, ...SUBCLASSES })) {
  recogniseAcrossCopies(Class, `error.${code}`);
}

/** Rebuilds a peer's error as its subclass, with the peer's own message and data. */
export function errorFromPayload(payload: unknown): TesseronError {
  const { code, message, data, invalid } = payload as JsonRpcErrorPayload;
  const known = typeof code === 'number' ? code : TesseronErrorCode.InternalError;
  const Subclass = SUBCLASSES[known];
  const error = Subclass ? new Subclass() : new TesseronError(known, '');
  const text = messageOf(message);
  // Consoles print the stack, and the one just captured starts with the wrong message.
  return Object.assign(
    error,
    { message: text, data, stack: Error(text).stack },
    invalid && { invalid },
  );
}

/** Keeps a `TesseronError` whole. Of anything else, only the reason survives. */
export function toTesseronError(
  thrown: unknown,
  code: number = TesseronErrorCode.HandlerError,
): TesseronError {
  return thrown instanceof TesseronError ? thrown : new TesseronError(code, messageOf(thrown));
}

export function invalidParams(message: string): TesseronError {
  return new TesseronError(TesseronErrorCode.InvalidParams, message);
}
