import { invalidParams } from '../protocol/errors.js';
import type { JsonSchema } from '../protocol/wire.js';

/** A JSON Schema that a form can show: one object of flat fields, with no references left. */
export interface FormSchema extends JsonSchema {
  type: 'object';
  properties: Record<string, JsonSchema>;
  required?: string[];
}

function isChoice({ enum: values, oneOf, anyOf }: JsonSchema): boolean {
  const options = values ?? oneOf ?? anyOf;
  return (
    Array.isArray(options) &&
    options.every((option) => typeof (values ? option : option?.const) === 'string')
  );
}

/** What nobody enters: `null`, and the words that Effect allows beside every number. */
const cannotBeEntered = ({ type, enum: values }: JsonSchema): boolean =>
  type === 'null' || `${values}` === 'Infinity,-Infinity,NaN';

/** A field that is one kind of value, or else what nobody enters, is shown as that kind. */
function narrow(field: JsonSchema, resolve: (schema: unknown) => JsonSchema): JsonSchema {
  const { anyOf, ...own } = field;
  if (isChoice(field)) return field;
  const types = Array.isArray(own.type) ? own.type.map((type) => ({ type })) : [];
  const options = Array.isArray(anyOf) ? anyOf.map(resolve) : types;
  const [only, other] = options.filter((option) => !cannotBeEntered(option));
  return only && !other ? { ...own, ...only } : field;
}

/** Checks that a form can show the schema, and names the first field that it cannot. */
export function toFormSchema(root: unknown): FormSchema {
  const resolve = (schema: unknown): JsonSchema => {
    const { $ref, ...own }: JsonSchema = Object(schema);
    if (typeof $ref !== 'string') return own;
    const path = $ref.split('/').slice(1);
    return { ...path.reduce((at, key) => at?.[key] as JsonSchema, root as JsonSchema), ...own };
  };

  const form = resolve(root);
  if (form.type !== 'object') {
    throw invalidParams('A form needs an object schema.');
  }
  const fields = Object.entries(resolve(form.properties)).map(([name, schema]) => {
    const field = narrow(resolve(schema), resolve);
    if (field.type === 'array') field.items = resolve(field.items);
    const isPlain = ['string', 'number', 'integer', 'boolean'].includes(field.type as string);
    if (!isPlain && !isChoice((field.items ?? field) as JsonSchema)) {
      throw invalidParams(
        `A form cannot show the field "${name}". Use a string, number, boolean or enum.`,
      );
    }
    return [name, field];
  });
  return { ...form, properties: Object.fromEntries(fields) } as FormSchema;
}

/** Only web pages may be opened: another scheme could run code or start a program. */
export function assertWebUrl(url: unknown): asserts url is string {
  if (typeof url !== 'string' || !/^https?:\/\/\S+$/i.test(url)) {
    throw invalidParams('The url must be http or https.');
  }
}
