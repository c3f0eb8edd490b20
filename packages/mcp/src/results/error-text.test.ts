import { TesseronErrorCode } from '@tesseron/core';
import { validate } from '@tesseron/core/internal';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { limitError } from '../helpers/limit-error.js';
import { cutOff } from '../pairing/failures.js';
import { shapeInput } from '../schemas/input-schema.js';
import {
  anySchema,
  jsonSchemaOf,
  libraryOrders,
  objectOf,
  seeded,
  smallValue,
} from '../schemas/schemas.test.support.js';
import { settingsFromOptions } from '../settings/resolve.js';
import { describeFailure } from './error-text.js';

const inputOf = (schema) => shapeInput(schema, 'portable');
const invalid = (data) => ({ code: -32004, message: 'Invalid input', data });
const bad = { quantity: 'many', size: 'xl', note: null, at: [1, 'north'] };

test.each(Object.entries(TesseronErrorCode))('%s is named, with a next step', (name, code) => {
  const text = describeFailure({ code, message: 'It broke.' });
  expect(text).toMatch(new RegExp(`^It broke.\nError ${code} \\(${name}\\)\\. [A-Z].+\\.$`));
});

test.each([-32001, -32002, -32005, -32010, -32603, 402])('%i advises no blind retry', (code) => {
  expect(describeFailure({ code, message: 'x' })).toContain('check whether it took effect');
});

test("an app's own code and data are shown", () => {
  expect(describeFailure({ code: 402, message: 'Pay first.', data: { due: 5 } })).toMatch(
    /^Pay first.\nData: {"due":5}\nError 402\. /,
  );
});

test.each(Object.entries(libraryOrders))(
  "a 1.0 app's raw %s issues name each field",
  (_, order) => {
    const issues = JSON.parse(JSON.stringify([...order['~standard'].validate(bad).issues]));
    const text = describeFailure(invalid(issues), inputOf(jsonSchemaOf(order)));
    expect(text).toMatch(/^- quantity: .*Expected integer \(at least 1\)$/m);
    expect(text).toMatch(/^- size: (?=.*"s")(?=.*"m")/m);
    expect(text).toMatch(/^- at\.1: .*number/m);
  },
);

test('only what the message lacks is added', async () => {
  const error = await validate(libraryOrders.zod, bad, 'input').catch((thrown) => thrown);
  expect(describeFailure(error, inputOf(jsonSchemaOf(libraryOrders.zod))).split('\n')).toEqual([
    error.message,
    '- quantity: expected integer (at least 1)',
    'Error -32004 (InputValidation). Correct the arguments and call again.',
  ]);
});

test('the expectation is found through references and unions', () => {
  const oneOf = ['card', 'cash'].map((tag) => objectOf({ kind: { const: tag } }));
  const schema = { ...objectOf({ pay: { $ref: '#/$defs/pay' } }), $defs: { pay: { oneOf } } };
  const issues = [{ message: 'No match', path: [{ key: 'pay' }, 'kind'] }];
  expect(describeFailure(invalid(issues), inputOf(schema))).toContain(
    '- pay.kind: No match. Expected one of "card", "cash"\n',
  );
});

test('a wrapped input is named as the model sent it', () => {
  const input = inputOf({ type: 'array', items: { type: 'string', format: 'email' } });
  expect(describeFailure(invalid([{ message: 'Bad', path: [0] }]), input)).toContain(
    '- value.0: Bad. Expected string (format email)\n',
  );
});

test.each([
  ['answer', 'The arguments were fine'],
  ['output', 'The action ran'],
])('an invalid %s does not blame the arguments', async (part, nextStep) => {
  const error = await validate(z.object({ size: z.number() }), {}, 'thing', part).catch(
    (thrown) => thrown,
  );
  const text = describeFailure(error, inputOf(jsonSchemaOf(libraryOrders.zod)));
  expect(text.split('\n')).toEqual([error.message, expect.stringContaining(nextStep)]);
});

test.each([
  [-32005, 'Invalid output folder'],
  [-32004, 'Invalid model reply settings'],
  [-32004, 'Invalid form answer key'],
  [-32004, 'The deadline must be a Date in the future'],
  [-32005, 'Too many: the limit is 3 (--cheap)'],
])('%i gets the advice of its code, though it says "%s"', (code, message) => {
  const lastLine = (text) =>
    describeFailure({ code, message: text, data: { max: 3 } })
      .split('\n')
      .at(-1);
  expect(lastLine(message)).toBe(lastLine('It broke.'));
});

test('the text is bounded, and still ends with the next step', () => {
  const long = '😀'.repeat(100_000);
  const issues = Array.from({ length: 1000 }, () => ({ message: long, path: [long] }));
  for (const data of [long, issues]) {
    const text = describeFailure({ code: -32004, message: long, data });
    expect(text.length).toBeLessThan(20_000);
    expect(text.isWellFormed()).toBe(true);
    expect(text).toMatch(/call again\.$/);
  }
});

test('any data and any schema give a text', () => {
  const issue = fc.record({
    message: fc.string(),
    path: fc.oneof(smallValue, fc.array(smallValue)),
  });
  fc.assert(
    fc.property(anySchema, fc.oneof(fc.jsonValue(), fc.array(issue)), (schema, data) => {
      expect(describeFailure(invalid(data), inputOf(schema))).toContain('Error -32004');
    }),
    seeded(500),
  );
});

test("the gateway's own errors give one next step, and it fits them", () => {
  expect(describeFailure(cutOff('shop', '', true)).match(/repeating/g)).toHaveLength(1);
  expect(describeFailure(limitError('Too many calls', 'maxCalls', settingsFromOptions({})))).toBe(
    'Too many calls: the limit is 1000 (--max-calls).\nError -32600 (InvalidRequest). Wait, or ask for less at once. The user can raise the limit with that flag.',
  );
});

test.each([
  ['zod', z.object({ at: z.date() }), z.object({ at: z.coerce.date() })],
  ['Valibot', v.object({ at: v.date() }), v.object({ at: v.pipe(v.string(), v.isoDate()) })],
  ['ArkType', type({ at: 'Date' }), type({ at: 'string.date' })],
])(
  'with %s, a model is not sent to retry a date that no JSON can give',
  async (_, impossible, possible) => {
    const textFor = (schema) =>
      validate(schema, { at: 'soon' }, 'input').catch((error) => describeFailure(error));
    expect(await textFor(impossible)).toContain('no value can pass');
    expect(await textFor(possible)).toContain('Correct the arguments');
  },
);
