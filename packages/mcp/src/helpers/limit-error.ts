import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { flagOf } from '../settings/table.js';

/** A refusal that names the limit, its value and the flag that changes it. */
export function limitError<Name extends string>(
  what: string,
  name: Name,
  settings: Record<NoInfer<Name>, number | undefined>,
  code: number = TesseronErrorCode.InvalidRequest,
): TesseronError {
  const max = settings[name];
  return new TesseronError(code, `${what}: the limit is ${max} (${flagOf(name)}).`, {
    limit: name,
    max,
  });
}
