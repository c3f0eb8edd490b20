import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { action, answer, pairRaw } from '../pairing/support/raw.js';
import { useFolder } from '../pairing/support/scratch.js';
import { useHome } from '../remember/home.js';
import { pair, useApp } from '../support/fixtures.js';
import { part, runSteps, STEPS_TOOL } from '../support/steps.js';
import { countTokens, preambleOf } from '../support/tokens.js';
import { CLAUDE, CODEX, GEMINI, useClient } from './known-clients.js';

const MAX_BUILT_IN_TOKENS = 600;
const SCHEMA_MODES = ['portable', 'basic', 'exact'];

function shop() {
  const app = useApp();
  app
    .action('search')
    .describe('Searches.')
    .output(z.object({ products: z.array(z.object({ sku: z.string() })) }))
    .handler(() => ({ products: [{ sku: 'mug' }] }));
  app
    .action('shout')
    .input(z.string())
    .handler((text) => text.toUpperCase());
  return app;
}

const SEARCH_AND_SHOUT = [
  { action: 'search', quiet: true },
  { action: 'shout', args: { value: part(0, 'products.0.sku') } },
];

test.each(SCHEMA_MODES)(
  'with --schemas %s, the instructions and built-in tools stay cheap',
  async (schemas) => {
    const { client } = await useClient('unknown', {}, { schemas });
    const { tools } = await client.listTools();
    expect(tools.map(({ name }) => name)).toContain(STEPS_TOOL);
    expect(countTokens(preambleOf(client.getInstructions(), tools))).toBeLessThan(
      MAX_BUILT_IN_TOKENS,
    );
  },
);

test.each([
  ...SCHEMA_MODES.map((schemas) => ({ schemas })),
  ...['both', 'meta', 'dynamic'].map((toolSurface) => ({ toolSurface })),
  { bareNames: true },
])('steps run with %j', async (options) => {
  const agent = await useClient('unknown', {}, options);
  await pair(agent, shop());
  expect((await agent.call(STEPS_TOOL, { steps: SEARCH_AND_SHOUT })).value).toEqual({
    results: [null, 'MUG'],
  });
  expect((await agent.toolNames()).includes(STEPS_TOOL)).toBe(options.toolSurface !== 'dynamic');
});

test("a known agent is told the fields of an action's result, wherever it is described", async () => {
  for (const [name, description] of [
    [CODEX, 'Searches.\nReturns {products:[{sku}]}'],
    ['unknown', 'Searches.'],
  ]) {
    const agent = await useClient(name);
    await pair(agent, shop());
    const { tools } = await agent.client.listTools();
    const { apps } = (await agent.call('tesseron__list_actions')).value;
    expect([tools.at(-2), apps[0].actions[0]]).toMatchObject([{ description }, { description }]);
  }
});

test("Gemini's own field is dropped wherever it stands", async () => {
  const agent = await useClient(GEMINI);
  const app = useApp();
  app.action('echo').handler((input) => input);
  await pair(agent, app);
  const added = { wait_for_previous: true };
  const steps = [{ action: 'echo', args: { a: 1, ...added }, ...added }];
  expect((await agent.call(STEPS_TOOL, { steps, ...added })).value).toEqual({
    results: [{ a: 1 }],
  });
});

test('a failure after long results is within what Claude Code shows of an error', async () => {
  const agent = await useClient(CLAUDE);
  const app = useApp();
  app.action('long').handler(() => 'x'.repeat(50_000));
  app.action('fail').handler(() => Promise.reject(Error('y'.repeat(50_000))));
  await pair(agent, app);
  const { content } = await runSteps(agent, [{ action: 'long' }, { action: 'fail' }]);
  const shown = content.map(({ text }) => text).join('\n');
  expect(shown.length).toBeLessThan(10_000);
  expect(shown).toMatch(/Step 0 ran.*yyy.*xxx.*For the rest, call/s);
});

test('for an older app the gateway confirms each step itself', async () => {
  const onElicit = vi
    .fn()
    .mockReturnValueOnce({ action: 'accept' })
    .mockReturnValue({ action: 'decline' });
  const agent = await useClient(CODEX, { onElicit });
  const actions = [action('wipe', { annotations: { requiresConfirmation: true } })];
  const { app } = await pairRaw(agent, { actions });
  const call = agent.call(STEPS_TOOL, { steps: [{ action: 'wipe' }, { action: 'wipe' }] });
  answer(app, await app.next('actions/invoke'), 'wiped');
  expect((await call).text).toMatch(/^Step 1 .*did not confirm/s);
  expect(app.frames.filter(({ method }) => method === 'actions/invoke')).toHaveLength(1);
});

test('the audit log has a line for each step that started', async () => {
  const auditLog = join(useFolder(), 'audit.jsonl');
  const agent = await useClient('unknown', {}, { auditLog });
  await pair(agent, shop());
  await runSteps(agent, [...SEARCH_AND_SHOUT, { action: 'shout', args: {} }, { action: 'search' }]);
  expect(
    readFileSync(auditLog, 'utf8').trimEnd().split('\n').slice(1).map(JSON.parse),
  ).toMatchObject([
    { event: 'call', app: 'shop', action: 'search', outcome: 'ok' },
    { action: 'shout', outcome: 'ok' },
    { action: 'shout', outcome: 'error' },
  ]);
});

test('the first call of a new conversation runs steps in a remembered app that is yet to connect', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent();
  const action = (await agent.toolNames()).at(-1);
  const call = agent.call(STEPS_TOOL, { steps: [{ action }, { action }] });
  await home.connect(home.app('second'));
  expect((await call).value).toEqual({ results: ['second', 'second'] });
});
