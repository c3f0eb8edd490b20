import { expect, test } from 'vitest';
import { z } from 'zod';
import { inEveryClient } from './stage.js';

const NEEDS = [
  ['sampling', { sampling: {} }, -32006, ({ sample }) => sample({ prompt: 'Name it' })],
  [
    'a form',
    { elicitation: { form: {} } },
    -32007,
    ({ elicit }) => elicit({ question: 'Who?', schema: z.object({}) }),
  ],
  [
    'a URL',
    { elicitation: { url: {} } },
    -32007,
    ({ elicitUrl }) => elicitUrl({ question: 'Pay', url: 'https://pay.example' }),
  ],
];

inEveryClient({}, (stage) => {
  test.each(NEEDS)(
    'an action that needs %s fails in the way of the era',
    async (_what, requiredCapabilities, code, ask) => {
      const outcome = await stage.run((_input, ctx) => ask(ctx)).catch((error) => error);
      const words = expect.stringMatching(/test-client does not support.*Error -3200[67]/s);
      expect(outcome).toMatchObject(
        stage.era === 'modern'
          ? { code: -32021, message: words, data: { requiredCapabilities } }
          : { code, isError: true, text: words },
      );
    },
  );

  test.each(NEEDS)('one that does without %s works', async (_what, _needed, code, ask) => {
    const reply = await stage.run((_input, ctx) => ask(ctx).catch((error) => error.code));
    expect(reply.value).toBe(code);
  });
});
