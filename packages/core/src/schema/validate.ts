import type { StandardSchemaV1 } from '@standard-schema/spec';
import * as Code from '../protocol/codes.js';
import { TesseronError } from '../protocol/errors.js';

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

/** Resolves to the schema's output. Throws an error that names each field, with issues as data. */
export async function validate<Output>(
  schema: StandardSchemaV1<unknown, Output>,
  value: unknown,
  subject: string,
  code: number = Code.InputValidation,
): Promise<Output> {
  const result = await schema['~standard'].validate(value);
  if (!result.issues) return result.value;
  const issues = Array.from(result.issues, plainIssue);
  const lines = issues.map(
    ({ path, message }) => (path.length ? `${path.join('.')}: ` : '') + message,
  );
  throw new TesseronError(code, `Invalid ${subject}: ${lines.join('; ')}`, issues);
}
