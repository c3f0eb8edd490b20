import { confirmAnnotated } from '@tesseron/server';
import { beforeAll, expect, test } from 'vitest';
import { inEachAgent } from './harness/each-agent.js';
import { formApp, LONG_VALUES, labApp, largeApp } from './harness/lab.js';

/** How the agents say that they have cut a result. */
const CUT_BY_AGENT = /truncated|too large|exceeds maximum/i;

inEachAgent({}, (run) => {
  const { name } = run.driver;
  const { app, ran } = labApp();
  const timesRan = (action) => ran.filter((other) => other === action).length;
  const call = (tool, args?) => run.conversation.call(tool, args);
  let claimResult: string;

  beforeAll(async () => {
    claimResult = await run.claim(app);
  });

  test('the claim result has each action with its schema', () => {
    const { actions } = JSON.parse(claimResult);
    expect(actions.find((action) => action.name === 'parse').inputSchema.required).toEqual([
      'json',
    ]);
  });

  test('the tool descriptions alone say where a code comes from, and how to call', async () => {
    const describe = (tool) => run.driver.describe(run.conversation.model, tool);
    expect(await describe('tesseron__claim_session')).toMatch(/user.*code|code.*user/is);
    expect(await describe('tesseron__invoke_action')).toMatch(/app_id.*args/s);
  });

  test.each(['[1,2]', '7', 'true', '"42"', '{"a":1}'])('%s arrives as it is', async (json) => {
    expect(await run.invoke('parse', { json })).toBe(json.replace('"42"', '42'));
  });

  // Codex lists tools once, as it starts.
  if (name !== 'codex') {
    test("the app's own tools appear, and work", async () => {
      expect(await run.conversation.tools()).toContain('lab__parse');
      expect(await call('lab__parse', { json: '[3]' })).toBe('[3]');
    });
  }

  if (name === 'claude-code') {
    // It never lists resources again, though it listens for that change.
    test("the app's resource is read by its URI", async () => {
      const { model } = run.conversation;
      await model.use('ToolSearch', { query: 'select:ReadMcpResourceTool' });
      const { uri } = JSON.parse(claimResult).resources[0];
      expect(await model.use('ReadMcpResourceTool', { server: 'tesseron', uri })).toContain('noon');
    });
  }

  if (name === 'gemini') {
    test('the field that Gemini adds never reaches a handler', async () => {
      const added = { wait_for_previous: true };
      const generic = { app_id: 'lab', action: 'echo', ...added };
      expect(await call('tesseron__invoke_action', generic)).toBe('{"input":{}}');
      expect(await call('lab__echo', added)).toBe('{"input":{}}');
    });
  }

  test('by its next turn, the model knows which actions a call added and removed', async () => {
    const result = await run.invoke('openDrawer');
    if (name === 'copilot') {
      const tools = await run.conversation.tools();
      expect(tools.filter((tool) => tool.endsWith('Drawer'))).toEqual(['lab__closeDrawer']);
    } else {
      expect(result).toMatch(/Removed: "openDrawer".*Added: .*closeDrawer/s);
    }
    expect(await run.invoke('closeDrawer')).toBe('The drawer is closed.');
  });

  test.each(Object.entries(LONG_VALUES))('the pages of %s are all of it', async (kind, value) => {
    const before = timesRan('long');
    const pages = await run.follow('long', { kind });
    const whole = typeof value === 'string' ? value : JSON.stringify(value);
    expect(pages.filter((page) => CUT_BY_AGENT.test(page))).toEqual([]);
    expect(pages.join('')).toBe(whole);
    expect(timesRan('long')).toBe(before + 1);
  });

  test('the pages of a resource are all of it', async () => {
    const log = { app_id: 'lab', name: 'log' };
    const pages = await run.conversation.follow('tesseron__read_resource', log);
    expect(pages.join('')).toBe(LONG_VALUES.Japanese);
  });

  test.each(Object.keys(LONG_VALUES))('a long error of %s keeps its advice', async (kind) => {
    const text = (await run.follow('fail', { kind })).join('');
    expect(text).not.toMatch(CUT_BY_AGENT);
    expect(text).toMatch(/The import failed.*HandlerError.*took effect/s);
  });

  test('an error about many fields keeps its advice', async () => {
    await run.claim(formApp());
    const fill = { app_id: 'form', action: 'fill' };
    const text = (await run.conversation.follow('tesseron__invoke_action', fill)).join('');
    expect(text).not.toMatch(CUT_BY_AGENT);
    expect(text).toMatch(/field0.*Correct the arguments/s);
  });

  test('a URL question and a sample end, though nobody is there to answer', async () => {
    expect(await run.invoke('pay')).toMatch(/"accepted":false|ElicitationNotAvailable/);
    expect(await run.invoke('sample')).toMatch(/SamplingNotAvailable/);
  });

  // Claude Code takes the question itself, and with no terminal cancels it.
  if (name !== 'claude-code') {
    test('a URL question that the agent cannot show is asked in the page', async () => {
      const stopAsking = app.askWith(({ kind }) => kind === 'url');
      const text = await run.invoke('pay').finally(stopAsking);
      expect(text).toBe('{"accepted":true}');
    });
  }

  test('with all tools allowed, an action that needs confirmation still does not run', async () => {
    expect(await run.invoke('wipe')).toMatch(/confirm|approv|declin/i);
    expect(await call('tesseron__query_action', { app_id: 'lab', action: 'wipe' })).toContain(
      'tesseron__invoke_action',
    );
    expect(timesRan('wiped')).toBe(0);
  });

  test('the person is asked once, with confirmAnnotated() or without', async () => {
    const answers = [false, true, true];
    let asked = 0;
    const stopAsking = app.askWith(() => answers[asked++] ?? false, { always: true });
    await run.invoke('wipe');
    expect([asked, timesRan('wiped')]).toEqual([1, 0]);
    expect(await run.invoke('wipe')).toBe('All is gone.');
    app.use(confirmAnnotated());
    expect(await run.invoke('wipe')).toBe('All is gone.');
    expect([asked, timesRan('wiped')]).toEqual([3, 2]);
    stopAsking();
  });

  test('of 500 actions the claim says little, and any can be found and called', async () => {
    const summary = await run.claim(largeApp());
    expect(summary).not.toMatch(CUT_BY_AGENT);
    expect(summary).toContain('tesseron__list_actions');
    expect(Buffer.byteLength(summary)).toBeLessThan(16_000);

    for (const [number, query] of [
      [498, 'depot 498'],
      [317, '倉庫317号'],
    ]) {
      const field = `year${number}`;
      expect(await call('tesseron__list_actions', { query })).toContain(field);
      const request = { app_id: 'large', action: `report${number}`, args: { [field]: 2026 } };
      expect(await call('tesseron__invoke_action', request)).toBe(`Report ${number} for 2026`);
    }
    expect((await run.conversation.tools()).length).toBeLessThanOrEqual(110);
  });

  test('a list of 500 actions names them all', async () => {
    const pages = await run.conversation.follow('tesseron__list_actions', { app_id: 'large' });
    expect(pages.filter((page) => CUT_BY_AGENT.test(page))).toEqual([]);
    expect(new Set(pages.join('').match(/report\d+/g)).size).toBe(500);
  });
});
