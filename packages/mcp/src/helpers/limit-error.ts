import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { flagOf, type LIMITS, type Settings } from '../settings/table.js';

/** A refusal that names the limit, its value and the flag that changes it. */
export function limitError(
  what: string,
  name: keyof typeof LIMITS,
  settings: Settings,
  code: number = TesseronErrorCode.InvalidRequest,
): TesseronError {
  const max = settings[name];
  return new TesseronError(code, `${what}: the limit is ${max} (${flagOf(name)}).`, {
    limit: name,
    max,
  });
}
