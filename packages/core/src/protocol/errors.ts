import type { JsonRpcErrorPayload } from '../rpc/envelopes.js';
import { TesseronErrorCode } from './error-codes.js';

/**
 * An error whose code, message and data all reach the agent.
 *
 * @example
 * throw new TesseronError(TesseronErrorCode.Unauthorized, 'Sign in first.', { signInAt: '/login' });
 */
export class TesseronError extends Error {
  override name = 'TesseronError';

  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message);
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
  `${clientName ?? 'This MCP client'} does not support ${feature}. Use a client that does, or have the action check ctx.agentCapabilities first.`;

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
    const message = `Sampling depth ${depth} is past the limit of ${max}.`;
    super(TesseronErrorCode.SamplingDepthExceeded, message, { depth, max });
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

/** Rebuilds a peer's error as its subclass, with the peer's own message and data. */
export function errorFromPayload(payload: unknown): TesseronError {
  const sent = payload as Partial<JsonRpcErrorPayload>;
  const code = Number.isInteger(sent.code) ? Number(sent.code) : TesseronErrorCode.InternalError;
  const message = typeof sent.message === 'string' ? sent.message : 'Unknown error.';
  const Subclass = SUBCLASSES[code];
  return Subclass
    ? Object.assign(new Subclass(), { message, data: sent.data })
    : new TesseronError(code, message, sent.data);
}

/** Keeps a `TesseronError` whole. Of anything else, only the message survives. */
export function toTesseronError(
  thrown: unknown,
  code: number = TesseronErrorCode.HandlerError,
): TesseronError {
  return thrown instanceof TesseronError ? thrown : new TesseronError(code, messageOf(thrown));
}

export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as Error | undefined)?.message ?? thrown);
  } catch {
    return 'Unknown error.';
  }
}

export function invalidParams(message: string): TesseronError {
  return new TesseronError(TesseronErrorCode.InvalidParams, message);
}
