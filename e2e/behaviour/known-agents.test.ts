import { TesseronError } from '@tesseron/server';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { PROFILES } from '../../packages/mcp/src/mcp/clients/profiles.js';
import { pair, useApp } from '../support/fixtures.js';
import { CLAUDE, CODEX, COPILOT, GEMINI, useClient } from './known-clients.js';
import { READ_TOOL } from './stage.js';

// The official clients under each agent's name. `npm run test:agents` runs the programs themselves.

const CUT = /\n\n\[Cut at .* with (\{.*\})\]$/;

/** Follows each notice as a model would. */
async function readPages(agent, { text }) {
  const pages = [text];
  while (CUT.test(pages.at(-1))) {
    pages.push((await agent.call(READ_TOOL, JSON.parse(CUT.exec(pages.at(-1))[1]))).text);
  }
  return { pages, whole: pages.map((page) => page.replace(CUT, '')).join('') };
}

function withManyActions(app, count = 500) {
  for (let number = 0; number < count; number++) {
    app
      .action(`report${number}`)
      .describe(
        number === 321
          ? '請求書を送る: sends an invoice'
          : `Builds report number ${number} for a region`,
      )
      .input(z.object({ region: z.string() }))
      .handler(() => number);
  }
  return app;
}

describe.each([...PROFILES])('%s', (name, { pageBytes, pageLines = Infinity }) => {
  const expectToFit = (pages) => {
    for (const page of pages) {
      expect(Buffer.byteLength(JSON.stringify(page))).toBeLessThanOrEqual(pageBytes + 2);
      expect(page.split('\n').length).toBeLessThanOrEqual(pageLines + 2);
    }
  };

  test('gets long results, resources and errors whole, in pages that it does not cut', async () => {
    const agent = await useClient(name);
    const app = useApp();
    const rows = Array.from({ length: 3300 }, (_, id) => ({ id, name: `商品 "${id}"` }));
    const issues = Array.from({ length: 20 }, (_, at) => ({
      message: '誤'.repeat(300),
      path: [`${'欄'.repeat(300)}${at}`],
    }));
    app
      .action('rows')
      .output(z.array(z.any()))
      .strictOutput()
      .handler(() => rows);
    app.action('lines').handler(() => 'x\n'.repeat(30_000));
    app
      .action('fail')
      .handler(() => Promise.reject(new TesseronError(-32004, '長'.repeat(4000), issues)));
    app.resource('text').read(() => '語'.repeat(30_000));
    await pair(agent, app);
    await agent.toolNames();

    const first = await agent.call('shop__rows');
    expect(first.structuredContent).toBeUndefined();
    const replies = [
      first,
      await agent.call('shop__lines'),
      await agent.read('shop', 'text'),
      await agent.call('shop__fail'),
    ];
    const read = await Promise.all(replies.map((reply) => readPages(agent, reply)));
    expectToFit(read.flatMap(({ pages }) => pages));
    expect(Buffer.byteLength(replies.at(-1).text)).toBeLessThan(10_000);
    expect(read.map(({ whole }) => whole)).toEqual([
      JSON.stringify(rows),
      'x\n'.repeat(30_000),
      '語'.repeat(30_000),
      expect.stringMatching(/^長{4000}\n.*call again\.$/s),
    ]);
  });

  test('can find and call any of 500 actions, after a small claim result', async () => {
    const agent = await useClient(name);
    const claim = await agent.claim((await withManyActions(useApp()).connect(agent.url)).claimCode);
    expect(claim.text.length).toBeLessThan(3000);
    expect(claim.value).toMatchObject({
      actionCount: 500,
      usage: expect.stringContaining('query'),
    });
    expect(await agent.toolNames()).toHaveLength(100);

    const { pages, whole } = await readPages(agent, await agent.call('tesseron__list_actions'));
    expectToFit(pages);
    expect(JSON.parse(whole).apps[0].actions).toHaveLength(500);
    for (const query of ['send invoice', '請求書', 'Report321']) {
      const [best] = (await agent.call('tesseron__list_actions', { query })).value.apps[0].actions;
      expect(best).toMatchObject({ name: 'report321', inputSchema: { required: ['region'] } });
      expect(best.tool).toBeUndefined();
    }
    expect((await agent.invoke('shop', 'report321', { region: 'north' })).value).toBe(321);
  });
});

test('a flag wins over a profile, and an unknown client keeps its limits', async () => {
  const flagged = await useClient(CLAUDE, {}, { maxResultCharacters: 70_000, maxTools: 7 });
  const unknown = await useClient('unknown');
  for (const [agent, tools] of [
    [flagged, 7],
    [unknown, 127],
  ]) {
    const app = withManyActions(useApp(), 120);
    app.action('long').handler(() => 'x'.repeat(70_000));
    await pair(agent, app);
    expect((await agent.call('shop__long')).text).toHaveLength(70_000);
    expect(await agent.toolNames()).toHaveLength(tools);
  }
});

test('past --max-tools, the dynamic surface lists the tools that reach the rest', async () => {
  const agent = await useClient('unknown', {}, { toolSurface: 'dynamic', maxTools: 10 });
  await pair(agent, withManyActions(useApp(), 20));
  expect(await agent.toolNames()).toEqual(
    expect.arrayContaining(['tesseron__invoke_action', 'tesseron__list_actions']),
  );
});

test('Gemini alone gets an object beside a text that is other JSON, and its own field is dropped', async () => {
  for (const name of [GEMINI, CLAUDE]) {
    const agent = await useClient(name);
    const app = useApp();
    app.action('give').handler(({ value }) => value);
    await pair(agent, app);
    for (const [value, parsed] of [
      [
        [1, 2],
        [1, 2],
      ],
      [7, 7],
      [true, true],
      ['42', 42],
      [null, null],
    ]) {
      const { structuredContent, value: shown } = await agent.invoke('shop', 'give', { value });
      expect([shown, structuredContent]).toEqual([
        parsed,
        name === GEMINI ? { result: parsed } : undefined,
      ]);
    }
  }
  const agent = await useClient(GEMINI);
  const app = useApp();
  app.action('echo').handler((input) => input);
  await pair(agent, app);
  const added = { wait_for_previous: true };
  expect((await agent.call('shop__echo', { a: 1, ...added })).value).toEqual({ a: 1 });
  expect(
    (await agent.call('tesseron__invoke_action', { app_id: 'shop', action: 'echo', ...added }))
      .value,
  ).toEqual({});
});

test.each([
  [CODEX, true],
  [CLAUDE, true],
  [COPILOT, false],
  ['unknown', false],
])('%s is told in results of changed actions: %s', async (name, isTold) => {
  const agent = await useClient(name);
  const app = useApp();
  app.action('idle').handler(() => 'idle');
  app.action('open').handler(() => {
    app.removeAction('open');
    app
      .action('pay')
      .input(z.object({ amount: z.number() }))
      .handler(() => 'paid');
  });
  await pair(agent, app);
  const notes = async (action) =>
    (await agent.invoke('shop', action)).content.slice(1).map(({ text }) => text);
  expect(await notes('open')).toEqual(
    isTold ? [expect.stringMatching(/Removed: "open".*Added: .*"pay".*"amount"/s)] : [],
  );
  expect(await notes('idle')).toEqual([]);
  // As when a page renders after the result has gone.
  app.removeAction('pay');
  expect(await notes('idle')).toEqual(isTold ? [expect.stringContaining('Removed: "pay"')] : []);
});

test('a question that a client declares and cannot serve goes to the page, or fails at once', async () => {
  const players = { onElicit: vi.fn(), onSample: vi.fn() };
  const agent = await useClient(COPILOT, players);
  const app = useApp();
  app
    .action('pay')
    .handler((_input, { elicitUrl }) => elicitUrl({ question: 'Pay', url: 'https://pay.example' }));
  app.action('tag').handler((_input, { sample }) => sample({ prompt: 'Tag it' }));
  await pair(agent, app);
  expect([(await agent.call('shop__pay')).code, (await agent.call('shop__tag')).code]).toEqual([
    -32007, -32006,
  ]);
  app.askWith(() => true);
  expect((await agent.call('shop__pay')).value).toEqual({ accepted: true });
  for (const player of Object.values(players)) expect(player).not.toHaveBeenCalled();
});
