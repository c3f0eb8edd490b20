import fc from 'fast-check';
import { expect, test } from 'vitest';
import { envelopeIfTooDeep } from './frames.js';

const depthOf = (value) =>
  typeof value === 'object' && value ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;

const text = fc.string({ unit: fc.constantFrom('"', '\\', '[', ']', '{', '}', 'a'), maxLength: 6 });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 6 },
    text,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(text, tie('value'), { maxKeys: 3 }),
  ),
}));

test('depth is measured on the text as it would be on the value, and the id is kept', () => {
  const property = fc.property(value, text, value, fc.nat(4), (before, id, after, extra) => {
    const message = { before, id, after };
    const envelope = envelopeIfTooDeep(JSON.stringify(message), 1 + extra);
    if (depthOf(message) <= 1 + extra) expect(envelope).toBeUndefined();
    else expect(JSON.parse(envelope).id).toBe(id);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('of a frame that is all brackets, little is kept to parse', () => {
  const wide = `[${'[],'.repeat(100_000)}${'['.repeat(300)}`;
  expect(envelopeIfTooDeep(wide, 256).length).toBeLessThan(5000);
  expect(envelopeIfTooDeep('['.repeat(1_000_000), 256)).toBe('[null');
});
