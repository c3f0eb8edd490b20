import { CancelledError, TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { deferred, never } from '../support/fixtures.js';
import { inEveryClient } from './stage.js';

const YES = { action: 'accept' };
const REFUSED = { code: -32602, message: expect.stringContaining('requestState') };

/** The action `clear`, which confirms. `outcome` resolves to the answer, or to what was thrown. */
function offerClear({ app }) {
  const outcome = deferred();
  const handler = vi.fn((_input, { confirm }) => {
    const answer = confirm({ question: 'Empty the cart?' });
    answer.then(outcome.resolve, outcome.resolve);
    return answer;
  });
  app.action('clear').handler(handler);
  return { handler, outcome };
}

/** One round on 2026-07-28, with no automatic retry. */
const round = ({ agent }, params) => agent.client.callTool(params, { allowInputRequired: true });

/** What a client adds to its retry, with the one answer given to every question. */
const answering = ({ requestState, inputRequests }, answer) => ({
  requestState,
  inputResponses: Object.fromEntries(Object.keys(inputRequests).map((key) => [key, answer])),
});

inEveryClient({ answers: true, args: ['--answer-ms', '200'] }, (stage) => {
  test('a question that nobody answers expires', async () => {
    const { outcome } = offerClear(stage);
    await stage.pair();
    if (stage.era === 'legacy') {
      stage.person.mockImplementation(never);
      expect((await stage.call('clear')).text).toContain('--answer-ms');
    } else {
      const asked = await round(stage, { name: 'shop__clear' });
      await outcome;
      // The first retry may still collect the timeout. None can carry the answer.
      const retry = round(stage, { name: 'shop__clear', ...answering(asked, YES) });
      expect(await retry.catch(() => ({ isError: true }))).toMatchObject({ isError: true });
    }
    expect((await outcome).code).toBe(TesseronErrorCode.Timeout);
  });

  test('a handler that carries on after its question was abandoned is cancelled', async () => {
    const controller = new AbortController();
    const carriedOn = deferred<AbortSignal>();
    stage.person.mockImplementation(never);
    stage.app.action('stubborn').handler(async (_input, { confirm, signal }) => {
      await confirm({ question: 'Sure?' }).catch(() => {});
      carriedOn.resolve(signal);
      return never();
    });
    await stage.pair();
    stage.call('stubborn', {}, { signal: controller.signal }).catch(() => {});
    const signal = await carriedOn;
    controller.abort();
    await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
  });
});

inEveryClient({ answers: true, eras: ['modern'], args: ['--answer-ms', '200'] }, (stage) => {
  test('a retry that comes too late is told that the call may have taken effect', async () => {
    const cancelled = deferred();
    stage.app.action('pay').handler(async (_input, { confirm, signal }) => {
      signal.addEventListener('abort', cancelled.resolve);
      await confirm({ question: 'A receipt too?' }).catch(never);
    });
    await stage.pair();
    const asked = await round(stage, { name: 'shop__pay' });
    await cancelled;
    await expect(round(stage, { name: 'shop__pay', ...answering(asked, YES) })).rejects.toThrow(
      'may have taken effect',
    );
  });
});

inEveryClient({ answers: true, eras: ['legacy'] }, (stage) => {
  test("cancelling a call closes its question in the client's window", async () => {
    const { outcome } = offerClear(stage);
    await stage.pair();
    // The version 1 client ignores the cancellation of request 0, so that number is used up first.
    stage.person.mockReturnValueOnce(YES);
    stage.app.action('first').handler((_input, { confirm }) => confirm({ question: 'First?' }));
    await expect.poll(async () => (await stage.call('first')).value).toBe(true);

    const controller = new AbortController();
    const shown = deferred<AbortSignal>();
    stage.person.mockImplementation((_params, signal) => {
      shown.resolve(signal);
      controller.abort();
      return never();
    });
    await expect(stage.call('clear', {}, { signal: controller.signal })).rejects.toThrow();
    expect(await outcome).toBeInstanceOf(CancelledError);
    const signal = await shown;
    await expect.poll(() => signal.aborted).toBe(true);
  });

  test('a client that fails to show a question counts as one that cannot', async () => {
    stage.person.mockRejectedValue(new Error('No window'));
    offerClear(stage);
    await stage.pair();
    expect((await stage.call('clear')).value).toBe(false);
  });
});

inEveryClient({ answers: true, eras: ['modern'] }, (stage) => {
  const OWN_TOOL = { name: 'shop__clear' };
  const invoking = (action, args) => ({
    name: 'tesseron__invoke_action',
    arguments: { app_id: 'shop', action, args },
  });

  test('a requestState works once', async () => {
    const { handler } = offerClear(stage);
    await stage.pair();
    const retry = { ...OWN_TOOL, ...answering(await round(stage, OWN_TOOL), YES) };
    expect((await round(stage, retry)).content[0].text).toBe('true');
    await expect(round(stage, retry)).rejects.toMatchObject(REFUSED);
    await expect(round(stage, { ...retry, requestState: 'made up' })).rejects.toMatchObject(
      REFUSED,
    );
    expect(handler).toHaveBeenCalledOnce();
  });

  test.each([
    ['another tool', OWN_TOOL, { name: 'shop__pay' }],
    ['another action of the generic tool', invoking('clear'), invoking('pay')],
    [
      'other arguments',
      { ...OWN_TOOL, arguments: { amount: 5 } },
      { ...OWN_TOOL, arguments: { amount: 5000 } },
    ],
    [
      'other arguments of the generic tool',
      invoking('clear', { amount: 5 }),
      invoking('clear', { amount: 5000 }),
    ],
  ])('a requestState is refused for %s, and stays good for its own', async (_which, own, other) => {
    const pay = vi.fn();
    stage.app.action('pay').handler(pay);
    offerClear(stage);
    await stage.pair();
    const answers = answering(await round(stage, own), YES);
    await expect(round(stage, { ...other, ...answers })).rejects.toMatchObject(REFUSED);
    expect((await round(stage, { ...own, ...answers })).content[0].text).toBe('true');
    expect(pay).not.toHaveBeenCalled();
  });

  test('a question goes under its key, and no key is used twice', async () => {
    const keys = ['sure', 'sure', undefined, 'question_3'];
    stage.app
      .action('clear')
      .handler((_input, { confirm }) =>
        Promise.all(keys.map((key) => confirm({ question: 'Sure?', key }))),
      );
    await stage.pair();
    const asked = [];
    let reply = await round(stage, OWN_TOOL);
    while (reply.inputRequests) {
      asked.push(...Object.keys(reply.inputRequests));
      reply = await round(stage, { ...OWN_TOOL, ...answering(reply, YES) });
    }
    expect(asked).toEqual(['sure', 'sure_2', 'question_3', 'question_3_4']);
    expect(reply.content[0].text).toBe('[true,true,true,true]');
  });

  test('a retry with no answer is asked again, and a malformed answer is no yes', async () => {
    const { handler } = offerClear(stage);
    await stage.pair();
    const first = await round(stage, OWN_TOOL);
    const second = await round(stage, { ...OWN_TOOL, requestState: first.requestState });
    expect(second.inputRequests).toEqual(first.inputRequests);
    const last = await round(stage, { ...OWN_TOOL, ...answering(second, { action: 'yes' }) });
    expect(last.content[0].text).toBe('false');
    expect(handler).toHaveBeenCalledOnce();
  });

  test('progress and cancellation follow the call into its retry', async () => {
    stage.person.mockReturnValue(YES);
    const controller = new AbortController();
    const resumed = deferred<AbortSignal>();
    const call = stage.run(
      async (_input, { confirm, progress, signal }) => {
        await confirm({ question: 'Pay?' });
        resumed.resolve(signal);
        progress({ message: 'Paying' });
        return never();
      },
      {
        signal: controller.signal,
        onprogress: ({ message }) => message === 'Paying' && controller.abort(),
      },
    );
    await expect(call).rejects.toThrow();
    const signal = await resumed;
    await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
  });
});
