import { TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deferred } from '../support/fixtures.js';
import { inEveryClient, ROUTES } from './stage.js';

const Tags = z.object({ tags: z.array(z.string()) });
const sampleTags = (_input, { sample }) => sample({ prompt: 'Tag the mug', schema: Tags });

/** Each caller waits until that many have called. */
function barrier(count) {
  const open = deferred();
  return () => {
    if (--count === 0) open.resolve();
    return open;
  };
}

inEveryClient({ answers: true }, (stage) => {
  const { model, person } = stage;

  test('with no schema, the prompt and the reply pass as they are', async () => {
    model.mockReturnValue('{"not": "parsed"} ');
    const reply = await stage.run(async (_input, { sample }) => [await sample({ prompt: 'Say' })]);
    expect(reply.value).toEqual(['{"not": "parsed"} ']);
    expect(model.mock.calls).toEqual([['Say']]);
  });

  test.each([
    ['alone', '{"tags":["blue"]}'],
    ['in a code fence', 'Here you go:\n```json\n{"tags": ["blue"]}\n```'],
    ['in prose', 'Sure [see below]. I chose {"tags": ["blue"]}, as you asked.'],
  ])('the model is shown the schema, and JSON %s is understood', async (_where, said) => {
    model.mockReturnValue(said);
    expect((await stage.run(sampleTags)).value).toEqual({ tags: ['blue'] });
    expect(model.mock.calls[0][0]).toMatch(/Tag the mug.*"tags".*"array"/s);
  });

  test.each(['I would rather not.', '{"tags": 3}'])('the handler can catch %s', async (said) => {
    model.mockReturnValue(said);
    const reply = await stage.run((input, ctx) => sampleTags(input, ctx).catch(({ code }) => code));
    expect(reply.value).toBe(TesseronErrorCode.InputValidation);
  });

  test.each(ROUTES)(
    'a handler that elicits and then samples runs once, through %s',
    async (route) => {
      person.mockReturnValue({ action: 'accept', content: { name: 'mug' } });
      model.mockImplementation((prompt) => `A fine ${prompt}`);
      const handler = vi.fn(async (_input, { elicit, sample, log }) => {
        const { name } = await elicit({
          question: 'What?',
          schema: z.object({ name: z.string() }),
        });
        log({ level: 'info', message: 'between the questions' });
        return [name, await sample({ prompt: name })];
      });
      stage.app.action('describe').handler(handler);
      await stage.pair();

      expect((await stage.callBy(route, 'describe')).value).toEqual(['mug', 'A fine mug']);
      expect(handler).toHaveBeenCalledOnce();
      expect(stage.agent.heard('message')).toMatchObject([{ data: 'between the questions' }]);
    },
  );

  test('sampling nests three deep and no further, each time', async () => {
    stage.app.action('think').handler((_input, { sample }) => sample({ prompt: 'Think' }));
    await stage.pair();
    model.mockImplementation(async () => {
      const { text, _meta } = await stage.call('think');
      return _meta?.['tesseron/error'] ? JSON.stringify(_meta['tesseron/error']) : text;
    });
    for (const samples of [3, 6]) {
      expect((await stage.call('think')).value).toEqual({
        code: TesseronErrorCode.SamplingDepthExceeded,
        data: { depth: 4, max: 3 },
      });
      expect(model).toHaveBeenCalledTimes(samples);
    }
  });

  test('calls that arrive together are siblings', async () => {
    const [allArrived, allSampling] = [barrier(6), barrier(6)];
    model.mockImplementation(() => allSampling().then(() => 'thought'));
    stage.app
      .action('think')
      .handler((_input, { sample }) => allArrived().then(() => sample({ prompt: 'Think' })));
    await stage.pair();
    const replies = await Promise.all(Array.from({ length: 6 }, () => stage.call('think')));
    expect(replies.map(({ text }) => text)).toEqual(Array(6).fill('thought'));
  });

  test('parallel samples in one handler are siblings, however many', async () => {
    const prompts = Array.from({ length: 30 }, (_, index) => `${index}`);
    model.mockImplementation((prompt) => prompt);
    const reply = await stage.run((_input, { sample }) =>
      Promise.all(prompts.map((prompt) => sample({ prompt }))),
    );
    expect(reply.value).toEqual(prompts);
  });
});

inEveryClient({ answers: true }, (stage) => {
  test.each([
    [{ type: 'string' }, '"90210"', '90210'],
    [{ type: 'string' }, '90210', '90210'],
    [{ enum: ['true', 'false'] }, '"true"', 'true'],
    [{ anyOf: [{ type: 'string' }, { type: 'object' }] }, '"{}"', '{}'],
    [{ type: 'number' }, '90210', 90210],
  ])('asked for %j, the reply %s is read once', async (jsonSchema, said, value) => {
    stage.model.mockReturnValue(said);
    const reply = await stage.run(async (_input, { sample }) => ({
      value: await sample({ prompt: 'Zip?', jsonSchema }),
    }));
    expect(reply.value).toEqual({ value });
  });
});
