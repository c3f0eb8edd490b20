import { CancelledError, content, TesseronError, TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deferred, never, useApp } from '../support/fixtures.js';
import { part, resultsBefore, runSteps, STEPS_TOOL } from '../support/steps.js';
import { BASE64, blobOf } from './samples.js';
import { inEveryClient, READ_TOOL } from './stage.js';

const YES = { action: 'accept' };
const SEARCH = { action: 'search', args: { query: 'mug' } };
const ADD_FIRST = { action: 'add', args: { sku: part(0, 'products.0.sku') } };
const FOUND = { products: [{ sku: 'mug-1' }] };

inEveryClient({ answers: true, args: ['--absent-ms', '1000'] }, (stage) => {
  const run = (steps, options?) => runSteps(stage.agent, steps, options);

  /** Pairs a shop. Resolves to the inputs with which `add` has run. */
  async function openShop() {
    const added = [];
    stage.app.action('search').handler(({ query }) => ({ products: [{ sku: `${query}-1` }] }));
    stage.app.action('echo').handler((input) => input);
    stage.app
      .action('add')
      .input(z.object({ sku: z.string(), quantity: z.int().default(1) }))
      .handler((input) => added.push(input));
    await stage.pair();
    return added;
  }

  test('steps run in order, through repair and middleware, on parts of earlier results', async () => {
    const seen = [];
    stage.app.use((call, next) => seen.push(call.name) && next());
    stage.app.action('idle').handler(() => {});
    const added = await openShop();
    const { value } = await run([
      { ...SEARCH, quiet: true },
      { action: 'add', args: { sku: part(0, 'products.0.sku'), quantity: '2' } },
      { action: 'echo', args: { nested: [{ count: part(1) }] } },
      { action: 'add', args: part(0, 'products.0') },
      { action: 'idle' },
    ]);
    expect(value).toEqual({ results: [null, 1, { nested: [{ count: 1 }] }, 2, null] });
    expect(added).toEqual([
      { sku: 'mug-1', quantity: 2 },
      { sku: 'mug-1', quantity: 1 },
    ]);
    expect(seen).toEqual(['search', 'add', 'echo', 'add', 'idle']);
  });

  test('steps, arguments and references may come as JSON text', async () => {
    await openShop();
    const text = JSON.stringify;
    for (const steps of [
      text([
        { ...SEARCH, quiet: true },
        { action: 'echo', args: ADD_FIRST.args },
      ]),
      [
        text({ ...SEARCH, quiet: true }),
        { action: 'echo', args: text(ADD_FIRST.args), quiet: null },
      ],
      [
        { ...SEARCH, quiet: 'true' },
        { action: 'echo', args: { sku: text(ADD_FIRST.args.sku) } },
      ],
    ]) {
      expect((await run(steps)).value).toEqual({ results: [null, { sku: 'mug-1' }] });
    }
  });

  test("tools' names are enough, and steps never cross to another app", async () => {
    const other = useApp('other');
    const wipe = vi.fn();
    other.action('wipe').handler(wipe);
    const added = await openShop();
    const call = (...steps) => stage.agent.call(STEPS_TOOL, { steps });
    expect((await call(SEARCH)).value).toEqual({ results: [FOUND] });
    await stage.pair(other);
    expect((await call(SEARCH)).text).toContain('Paired apps: shop, other. Say which');
    const search = { ...SEARCH, action: 'shop__search' };
    expect((await call(search, ADD_FIRST, { action: 'other__wipe' })).text).toMatch(
      /^No step ran.*one call for each app/,
    );
    expect((await call(search, ADD_FIRST)).value).toEqual({ results: [FOUND, 1] });
    expect([added.length, wipe.mock.calls.length]).toEqual([1, 0]);
  });

  test('what can be known to be wrong is refused before anything runs', async () => {
    const added = await openShop();
    const add = { action: 'add', args: { sku: 'mug' } };
    const echo = (value) => [add, { action: 'echo', args: { deep: [value] } }];
    for (const [steps, cause] of [
      [echo(part(1)), 'step 1 is wrong. It refers to step 1, which is not an earlier one'],
      [echo(part(2)), 'refers to step 2'],
      [echo(part(-1)), '"$step" must be'],
      [echo({ $step: 0, paht: 'a' }), '"paht" is beside "$step"'],
      [[add, { action: 'echo', args: '{"a":{"$step":0' }], 'text that is not JSON'],
      [[add, { action: 'add', sku: 'mug' }], 'no field "sku"'],
      [[add, { args: {} }], '"action" must be a string'],
      [[add, { ...add, quiet: 'very' }], '"quiet" must be'],
      [[add, 'add'], 'must be an object'],
      [Array(51).fill(add), '1 to 50'],
      [[], '1 to 50'],
      [undefined, '1 to 50'],
    ]) {
      const { text, code } = await run(steps);
      expect(text).toMatch(/^No step ran/);
      expect([text, code]).toEqual([
        expect.stringContaining(cause),
        TesseronErrorCode.InputValidation,
      ]);
    }
    expect(added).toEqual([]);
    expect((await run(Array(50).fill(add))).value.results.at(-1)).toBe(50);
  });

  test('the first failure stops it, and gives what is needed to go on', async () => {
    stage.app.action('pay').handler(() => {
      throw new TesseronError(4020, 'No funds.', { short: 3 });
    });
    const added = await openShop();
    const quiet = { ...SEARCH, quiet: true };
    const reply = await run([quiet, quiet, ADD_FIRST, { action: 'pay' }, ADD_FIRST, ADD_FIRST]);
    expect(reply).toMatchObject({
      isError: true,
      _meta: { 'tesseron/error': { code: 4020, data: { short: 3 } } },
    });
    expect(reply.text).toMatch(
      /^Step 3 \("pay"\) failed\. Steps 0 to 2 ran.* Steps 4 to 5 did not run\.\nNo funds\./,
    );
    // The first is quiet too, but the steps that are left refer to it.
    expect(resultsBefore(reply)).toEqual([FOUND, null, 1]);
    expect(added).toHaveLength(1);

    const invalid = await run([{ action: 'add', args: { quantity: 1.5 } }]);
    expect(invalid.content).toHaveLength(1);
    expect(invalid.text).toMatch(/^Step 0 \("add"\) failed\.\n.*sku/s);
  });

  test('a missing path says what the result does have', async () => {
    const added = await openShop();
    const reply = await run([
      { ...SEARCH, quiet: true },
      { action: 'add', args: { sku: part(0, 'products.0.id') } },
    ]);
    expect(reply.text).toMatch(/^Step 1 \("add"\) could not start\. Step 0 ran/);
    expect(reply.text).toContain('has no "products.0.id". "products.0" has "sku".');
    expect([resultsBefore(reply), added]).toEqual([[FOUND], []]);
  });

  test("a result's own references are data, and a path leads into JSON text", async () => {
    stage.app.action('odd').handler(() => JSON.stringify({ note: part(0, 'secret') }));
    await openShop();
    const { value } = await run([
      { action: 'odd' },
      { action: 'echo', args: { note: part(0, 'note') } },
    ]);
    expect(value.results[1]).toEqual({ note: { $step: 0, path: 'secret' } });
  });

  test('pictures follow the results, unless their step is quiet', async () => {
    stage.app.action('photo').handler(() => content.all('A mug', blobOf('image/png')));
    await openShop();
    const reply = await run([
      { action: 'photo', quiet: true },
      { action: 'photo' },
      { action: 'echo', args: { of: part(0) } },
    ]);
    expect(reply.value).toEqual({ results: [null, 'A mug\n[image]', { of: 'A mug\n[image]' }] });
    expect(reply.content.slice(1)).toEqual([
      { type: 'text', text: 'From step 1:' },
      { type: 'image', data: BASE64, mimeType: 'image/png' },
    ]);
  });

  test('a step may use an action that an earlier one brought into view', async () => {
    const { app } = stage;
    const offer = (name) => () => void app.action(name).handler(() => name);
    app.action('go').handler((_input, { navigate }) => navigate(offer('pay'), { until: 'pay' }));
    app.action('openLater').handler(() => void setTimeout(offer('ship'), 20));
    await stage.pair();
    const reply = await run(['go', 'pay', 'openLater', 'shop__ship'].map((action) => ({ action })));
    expect(reply.value).toEqual({ results: [null, 'pay', null, 'ship'] });
    expect(reply.content[1].text).toMatch(/Added: .*"pay".*"ship"/);

    const misspelt = await run([{ action: 'pay' }, { action: 'shipp' }]);
    expect(misspelt.code).toBe(TesseronErrorCode.ActionNotFound);
    expect(resultsBefore(misspelt)).toEqual(['pay']);
  });

  test('questions reach the person and the model, and no step runs twice', async () => {
    stage.person.mockReturnValue(YES);
    stage.model.mockReturnValue('teapot');
    const ask = vi.fn((_input, { confirm }) => confirm({ question: 'Sure?' }));
    stage.app.action('ask').handler(ask);
    stage.app.action('pick').handler((_input, { sample }) => sample({ prompt: 'Pick' }));
    const added = await openShop();
    const { value } = await run([
      SEARCH,
      ADD_FIRST,
      { action: 'ask' },
      { action: 'pick' },
      { action: 'add', args: { sku: part(3) } },
      { action: 'ask' },
    ]);
    expect(value.results).toEqual([FOUND, 1, true, 'teapot', 2, true]);
    expect(added.map(({ sku }) => sku)).toEqual(['mug-1', 'teapot']);
    expect([ask.mock.calls.length, stage.person.mock.calls.length]).toEqual([2, 2]);
  });

  test('each step that requires confirmation asks, and a no stops the rest', async () => {
    stage.person.mockReturnValueOnce(YES).mockReturnValue({ action: 'decline' });
    const wipe = vi.fn(() => 'wiped');
    stage.app.action('wipe').annotate({ requiresConfirmation: true }).handler(wipe);
    const added = await openShop();
    const step = { action: 'wipe', args: part(0, 'products.0') };
    const reply = await run([SEARCH, step, step, ADD_FIRST]);
    expect(reply.text).toMatch(/^Step 2 .*did not confirm/s);
    expect(stage.person.mock.lastCall[0].message).toContain('"wipe" with {"sku":"mug-1"}');
    expect([wipe.mock.calls.length, added]).toEqual([1, []]);
  });

  test('more questions than a client takes in one call are asked in the next', async () => {
    stage.person.mockReturnValue(YES);
    stage.app.action('ask').handler((_input, { confirm }) => confirm({ question: 'Sure?' }));
    await stage.pair();
    let reply = await run(Array(12).fill({ action: 'ask' }));
    if (stage.era === 'modern') {
      reply = await stage.agent.call(
        READ_TOOL,
        JSON.parse(/still running.*?(\{.*\})$/.exec(reply.text)[1]),
      );
    }
    expect(reply.value.results).toEqual(Array(12).fill(true));
    expect(stage.person).toHaveBeenCalledTimes(12);
  });

  test('progress strictly increases across steps', async () => {
    const heard = [];
    const lastHeard = deferred();
    stage.app.action('work').handler((_input, { progress }) => {
      for (const percent of [50, 20, undefined, 300]) progress({ percent, message: 'Busy' });
    });
    stage.app.action('end').handler(() => lastHeard);
    await stage.pair();
    const onprogress = (update) =>
      heard.push(update) && update.message === 'end (4 of 4)' && lastHeard.resolve();
    await run(
      ['work', 'work', 'work', 'end'].map((action) => ({ action })),
      { onprogress },
    );
    expect(heard).toHaveLength(16);
    expect(heard[6]).toMatchObject({ progress: 37.5, total: 100, message: 'work (2 of 4): Busy' });
    for (const [index, { progress }] of heard.entries()) {
      expect(progress).toBeGreaterThan(heard[index - 1]?.progress ?? -1);
    }
  });

  test('a cancel stops the running step, and those after it', async () => {
    const started = deferred<AbortSignal>();
    stage.app.action('hang').handler((_input, { signal }) => {
      started.resolve(signal);
      return never();
    });
    const added = await openShop();
    const controller = new AbortController();
    run([SEARCH, { action: 'hang' }, ADD_FIRST], { signal: controller.signal }).catch(() => {});
    const signal = await started;
    controller.abort();
    await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
    await stage.call('echo');
    expect(added).toEqual([]);
  });

  test('an app that goes during a step leaves a report of what ran', async () => {
    stage.app.action('leave').handler(() => stage.app.disconnect().then(never));
    await openShop();
    const reply = await run([SEARCH, { action: 'leave' }, ADD_FIRST]);
    expect(reply.text).toMatch(/^Step 1 .*may or may not have taken effect/s);
    expect(resultsBefore(reply)).toEqual([FOUND]);
  });
});
