import { expect, test } from 'vitest';
import { z } from 'zod';
import { outlineOf } from './outline.js';

const Tree = z.object({
  get children() {
    return z.array(Tree);
  },
});

test.each([
  [
    z.object({ items: z.array(z.object({ id: z.int() })), tags: z.array(z.string()) }),
    '{items:[{id}],tags:[]}',
  ],
  [z.array(z.object({ 'a.b': z.int() })).nullable(), '[{"a.b"}]'],
  [
    z.union([
      z.object({ ok: z.boolean(), id: z.int() }),
      z.object({ ok: z.boolean(), why: z.string() }),
    ]),
    '{ok,id,why}',
  ],
  [Tree, '{children:[{children:[{children}]}]}'],
  [z.string(), ''],
  [z.record(z.string(), z.int()), ''],
])('outlines schema %#', (schema, outline) => {
  expect(outlineOf(z.toJSONSchema(schema))).toBe(outline);
});

test('a schema that refers to itself from every field stays short', () => {
  const fields = Array.from({ length: 1000 }, (_, index) => [`f${index}`, { $ref: '#' }]);
  const outline = outlineOf({ properties: Object.fromEntries(fields) });
  expect(outline).toMatch(/^\{f0:\{…\},f1:.*f39:\{…\},…\}$/);
});
