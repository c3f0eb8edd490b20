import type { AppMetadata } from '@tesseron/core';
import {
  TesseronError,
  TesseronErrorCode,
  TimeoutError,
  TransportClosedError,
} from '@tesseron/core';
import type { JsonRpcDispatcher } from '@tesseron/core/internal';
import { randomId, sameSecret } from '../helpers/secrets.js';
import { PROBE_MS, type ResumeRequest, type TokenPair } from './app-sockets.js';

// One text for a wrong id, token, app or origin, so that a guess learns nothing.
export const NO_SUCH_PAIRING = 'There is no such pairing to resume. Say hello for a new code.';
export const ALREADY_OPEN = 'This pairing is open in another tab. Say hello for a new code.';

export const resumeFailed = (why: string): TesseronError =>
  new TesseronError(TesseronErrorCode.ResumeFailed, why);

export function mayResume(request: ResumeRequest, app: AppMetadata, tokens: TokenPair): boolean {
  const known = [tokens.current, tokens.previous].filter(
    (token) => token !== undefined && sameSecret(request.resumeToken, token),
  );
  return known.length > 0 && request.app.id === app.id && request.app.origin === app.origin;
}

/** The token just used stays good, because a reload can lose the reply that carries the new one. */
export function rotatedTokens(used?: string): TokenPair {
  return { current: randomId(), previous: used };
}

/** Whether the app's event loop runs. Any reply counts, even an error. */
export function answersPing(peer: JsonRpcDispatcher): Promise<boolean> {
  return peer.request('tesseron/ping', {}, { timeoutMs: PROBE_MS }).then(
    () => true,
    (error) => !(error instanceof TimeoutError || error instanceof TransportClosedError),
  );
}
