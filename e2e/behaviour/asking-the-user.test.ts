import { setTimeout as delay } from 'node:timers/promises';
import { ElicitationNotAvailableError, TesseronErrorCode } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { deferred, never } from '../support/fixtures.js';
import { inEveryClient } from './stage.js';

const { InputValidation, InvalidParams } = TesseronErrorCode;
const Delivery = z.object({ street: z.string().min(2), floor: z.int().default(0) });
const PAYMENT = { question: 'Pay for the order', url: 'https://pay.example/7' };

const confirming = (_input, { confirm }) => confirm({ question: 'Empty the cart?' });
const eliciting = (_input, { elicit }) => elicit({ question: 'Where to?', schema: Delivery });

inEveryClient({ answers: true }, (stage) => {
  const { person } = stage;
  const asked = () => person.mock.calls.map(([params]) => params);

  test('the handler knows who calls, and what the client can do', async () => {
    const { value } = await stage.run((_input, ctx) => [ctx.agent.name, ctx.agentCapabilities]);
    expect(value).toEqual([
      'test-client',
      { sampling: true, elicitation: true, subscriptions: true },
    ]);
  });

  test.each([
    ['accept', true],
    ['decline', false],
    ['cancel', false],
  ])('confirm, on %s, is %s', async (action, confirmed) => {
    person.mockReturnValue({ action });
    expect((await stage.run(confirming)).value).toBe(confirmed);
    expect(asked()).toMatchObject([{ message: 'Empty the cart?' }]);
    expect(asked()[0].requestedSchema).toEqual({ type: 'object', properties: {} });
  });

  test('elicit shows a form, and gives the validated answer', async () => {
    person.mockReturnValue({ action: 'accept', content: { street: 'High St' } });
    expect((await stage.run(eliciting)).value).toEqual({ street: 'High St', floor: 0 });
    expect(asked()[0].requestedSchema).toEqual({
      type: 'object',
      properties: {
        street: { type: 'string', minLength: 2 },
        floor: { type: 'integer', default: 0 },
      },
      required: ['street'],
    });
  });

  test.each(['decline', 'cancel'])('elicit is null on %s', async (action) => {
    person.mockReturnValue({ action });
    expect((await stage.run(eliciting)).value).toBeNull();
  });

  test('an answer that breaks the schema is a validation error', async () => {
    person.mockReturnValue({ action: 'accept', content: { street: 7 } });
    const { code, text } = await stage.run(eliciting);
    expect(code).toBe(InputValidation);
    expect(text).toContain('street');
  });

  test('a schema that no form can show is refused, naming the field', async () => {
    const schema = z.object({ address: Delivery });
    const reply = await stage.run((_input, { elicit }) => elicit({ question: 'Where?', schema }));
    expect(reply).toMatchObject({ code: InvalidParams, text: expect.stringContaining('address') });
    expect(person).not.toHaveBeenCalled();
  });

  test('the clock stops while the person thinks', async () => {
    person.mockImplementation(() => delay(400, { action: 'accept' }));
    stage.app.action('clear').timeout({ ms: 300 }).handler(confirming);
    await stage.pair();
    expect((await stage.call('clear')).value).toBe(true);
  });

  test('questions of calls in flight together get their own answers', async () => {
    const bothAsked = deferred();
    person.mockImplementation(async ({ message }) => {
      if (person.mock.calls.length === 2) bothAsked.resolve();
      await bothAsked;
      return { action: message === 'yes' ? 'accept' : 'decline' };
    });
    stage.app.action('ask').handler((input, { confirm }) => confirm(input));
    await stage.pair();
    const replies = await Promise.all(
      ['yes', 'no'].map((question) => stage.call('ask', { question })),
    );
    expect(replies.map(({ value }) => value)).toEqual([true, false]);
  });

  test('a URL question is consent, and its completion is announced where MCP can', async () => {
    person.mockReturnValue({ action: 'accept' });
    const steps = [];
    const reply = await stage.run(async (_input, { elicitUrl }) => {
      steps.push(await elicitUrl(PAYMENT), await elicitUrl(PAYMENT));
      steps[0].complete();
      return steps[0].accepted;
    });
    expect(reply.value).toBe(true);
    expect(asked()[0]).toMatchObject({ mode: 'url', message: PAYMENT.question, url: PAYMENT.url });

    // The outside step may end long after the call.
    steps[1].complete();
    const ids = stage.era === 'legacy' ? asked().map(({ elicitationId }) => elicitationId) : [];
    await expect
      .poll(() => stage.agent.heard('elicitation/complete').map((params) => params.elicitationId))
      .toEqual(ids);
  });

  test('a declined URL is not accepted', async () => {
    person.mockReturnValue({ action: 'decline' });
    const reply = await stage.run((_input, { elicitUrl }) => elicitUrl(PAYMENT));
    expect(reply.value).toEqual({ accepted: false });
  });

  test.each(['file:///tmp/receipt', 'javascript:void(0)', 'https://['])(
    'the user is never sent to %s',
    async (url) => {
      const reply = await stage.run((_input, { elicitUrl }) => elicitUrl({ ...PAYMENT, url }));
      expect(reply.code).toBe(InvalidParams);
      expect(person).not.toHaveBeenCalled();
    },
  );

  test('an app that goes while the person thinks fails the call', async () => {
    person.mockImplementation(async () => {
      await stage.app.disconnect();
      return stage.era === 'legacy' ? never() : { action: 'accept' };
    });
    expect((await stage.run(confirming)).code).toBe(TesseronErrorCode.TransportClosed);
  });
});

inEveryClient({}, (stage) => {
  test('a client that declares nothing is asked nothing', async () => {
    const { value } = await stage.run(async (input, ctx) => {
      const isUnavailable = (error) => error instanceof ElicitationNotAvailableError;
      return {
        ...ctx.agentCapabilities,
        confirmed: await confirming(input, ctx),
        formRefused: await eliciting(input, ctx).catch(isUnavailable),
        urlRefused: await ctx.elicitUrl(PAYMENT).catch(isUnavailable),
      };
    });
    expect(value).toMatchObject({
      sampling: false,
      elicitation: false,
      confirmed: false,
      formRefused: true,
      urlRefused: true,
    });
  });
});
