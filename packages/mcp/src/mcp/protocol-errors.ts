import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { toTesseronError } from '@tesseron/core/internal';
import { wellFormedText } from '../helpers/well-formed.js';
import { describeFailure } from '../results/error-text.js';
import type { ShapedInput } from '../schemas/input-schema.js';
import { detailIfSmall } from './message-size.js';

const { ActionNotFound, InputValidation, InvalidParams } = TesseronErrorCode;
const CALLERS_FAULT: number[] = [ActionNotFound, InputValidation, InvalidParams];

/** Reads and prompts have no `isError`. Tesseron's code goes in the data, as it clashes with MCP's. */
export function toProtocolError(thrown: unknown, input?: ShapedInput): ProtocolError {
  if (thrown instanceof ProtocolError) return thrown;
  const error = toTesseronError(thrown);
  const { code, data } = error;
  return new ProtocolError(
    CALLERS_FAULT.includes(code)
      ? ProtocolErrorCode.InvalidParams
      : ProtocolErrorCode.InternalError,
    wellFormedText(describeFailure(error, input)),
    { 'tesseron/error': { code, data: detailIfSmall(data) } },
  );
}
