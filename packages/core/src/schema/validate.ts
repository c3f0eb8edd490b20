import type { StandardSchemaV1 } from '@standard-schema/spec';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { type InvalidPart, TesseronError } from '../protocol/errors.js';

/** A library's issue, reduced to what JSON can hold. */
export interface ValidationIssue {
  message: string;
  path: (string | number)[];
}

function plainIssue({ message, path = [] }: StandardSchemaV1.Issue): ValidationIssue {
  return {
    message,
    // `Array.from`, because some libraries' arrays are subclasses with their own `toJSON`.
    path: Array.from(path, (segment) => {
      const key = (segment as StandardSchemaV1.PathSegment)?.key ?? segment;
      return typeof key === 'number' ? key : String(key);
    }),
  };
}

/** zod, Valibot and ArkType each name the type that they wanted. A date that is invalid is a date. */
function wantsNonJsonType(issue: StandardSchemaV1.Issue): boolean {
  const { expected, received } = issue as { expected?: unknown; received?: unknown };
  return (
    /^(an? )?(date|bigint|map|set)$/i.test(`${expected}`) && !/^"?Invalid Date/.test(`${received}`)
  );
}

/** Resolves to the schema's output. Throws an error that names each field, with issues as data. */
export async function validate<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  value: unknown,
  subject: string,
  part?: Exclude<InvalidPart, 'nonJsonType'>,
): Promise<Output> {
  const result = await schema['~standard'].validate(value);
  if (!result.issues) return result.value;
  const issues = Array.from(result.issues, plainIssue);
  const lines = issues.map(
    ({ path, message }) => (path.length ? `${path.join('.')}: ` : '') + message,
  );
  const code =
    part === 'output' ? TesseronErrorCode.HandlerError : TesseronErrorCode.InputValidation;
  const error = new TesseronError(code, `Invalid ${subject}: ${lines.join('; ')}`, issues);
  error.invalid = part ?? (result.issues.some(wantsNonJsonType) ? 'nonJsonType' : undefined);
  throw error;
}
