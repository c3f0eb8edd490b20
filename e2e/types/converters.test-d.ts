import { Type } from '@sinclair/typebox';
import { convertSchema } from '@sodaru/yup-to-json-schema';
import { fromJsonSchema } from '@tesseron/core/json-schema';
import { tesseron } from '@tesseron/web';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as Schema from 'effect/Schema';
import { expectTypeOf } from 'vitest';
import * as z from 'zod/mini';
import { zodToJsonSchema } from 'zod-to-json-schema';

// Each line that the warning prints.
tesseron.convertSchemasWith((schema) => zodToJsonSchema(schema));
tesseron.convertSchemasWith((schema, { io }) => z.toJSONSchema(schema, { io }));
tesseron.convertSchemasWith(toStandardJsonSchema);
tesseron.convertSchemasWith((schema) => convertSchema(schema));
tesseron.convertSchemasWith(Schema.toStandardJSONSchemaV1);

// The form that people are likely to shorten them to.
tesseron.convertSchemasWith(zodToJsonSchema);
tesseron.convertSchemasWith(convertSchema);
tesseron.convertSchemasWith(z.toJSONSchema);

tesseron
  .action('typeBox')
  .input(fromJsonSchema(Type.Object({ title: Type.String() })))
  .handler((input) => expectTypeOf(input).toEqualTypeOf<{ title: string }>());
tesseron
  .action('plain')
  .input(fromJsonSchema({ type: 'object' }))
  .handler((input) => expectTypeOf(input).toBeUnknown());
