import type { OutputUnit } from '@cfworker/json-schema';
import type { StandardSchemaV1 } from '@standard-schema/spec';

/** These only say that a part is wrong. The errors that follow them say how. */
const SUMMARY =
  /^(\$ref|\$recursiveRef|allOf|if|(prefix|additional|unevaluated)?items|(pattern|additional|unevaluated)?properties)$/i;

/** A location is a JSON Pointer, as a URI fragment. Only the value tells an index from a key. */
function pathOf(location: string, root: unknown): PropertyKey[] {
  let value = root;
  return location
    .split('/')
    .slice(1)
    .map((segment) => {
      const name = decodeURI(segment).replaceAll('~1', '/').replaceAll('~0', '~');
      const key = Array.isArray(value) ? Number(name) : name;
      value = Object(value)[key];
      return key;
    });
}

/** The validator's errors as issues, each at the field that has to change. */
export function toIssues(errors: OutputUnit[], value: unknown): StandardSchemaV1.Issue[] {
  const causes = errors.filter(({ keyword }) => !SUMMARY.test(keyword));
  return (causes.length ? causes : errors).map(({ keyword, error, instanceLocation }) => {
    const path = pathOf(instanceLocation, value);
    const missing = keyword === 'required' ? /"(.*)"/s.exec(error)?.[1] : undefined;
    if (missing !== undefined) return { message: 'This is required.', path: [...path, missing] };
    return { message: keyword === 'false' ? 'This is not allowed.' : error, path };
  });
}
