import { TesseronError } from '@tesseron/core';
import { messageOf } from '@tesseron/core/internal';
import { type Logger, Problem, withoutRepeats } from '@tesseron/mcp/internal';
import { HTTPException } from 'hono/http-exception';
import { EngineError } from '../engine/engine.js';

/** An outage is a 503, never a 401, so that no client throws its tokens away. */
export function problemsFor(log: Logger): (error: unknown) => Problem {
  const warn = withoutRepeats(log.warn);
  return (error) => {
    if (error instanceof Problem) return error;
    if (error instanceof HTTPException) return new Problem(error.status, 'The form was refused.');
    if (error instanceof TesseronError) return new Problem(403, error.message);
    if (error instanceof EngineError) {
      warn(error.message);
      const detail =
        'The gateway is interrupted, and did not start this request. Try again in a moment.';
      return new Problem(503, detail, { 'retry-after': '1' });
    }
    log.error(`A request failed: ${messageOf(error)}`);
    return new Problem(500, "The request failed. See the gateway's log.");
  };
}
