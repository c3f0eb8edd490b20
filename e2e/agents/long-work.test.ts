import { setTimeout as delay } from 'node:timers/promises';
import { beforeAll, expect, test, vi } from 'vitest';
import { inEachAgent } from './harness/each-agent.js';
import { labApp } from './harness/lab.js';

vi.setConfig({ testTimeout: 800_000 });

// Claude Code over HTTP, and opencode, give up after 60 s of silence. Whatever they are sent, Codex
// gives up after 300 s and Gemini after 600 s.
const PAST_SILENCE_MS = 75_000;
const workMs = (agent) =>
  process.env.LONGEST_WAITS ? 610_000 : agent === 'codex' ? 310_000 : PAST_SILENCE_MS;

inEachAgent({}, (run) => {
  const { name } = run.driver;
  const { app, ran } = labApp();
  beforeAll(() => run.claim(app).then(() => {}));

  test(`a quiet job of ${workMs(name) / 1000} s runs once, and its result arrives`, async () => {
    const texts = await run.follow('work', { ms: workMs(name) });
    expect([texts.at(-1), ran]).toEqual(['The work is done.', ['work']]);
  });

  if (name === 'opencode' || (name === 'claude-code' && run.transport === 'HTTP')) {
    test('a long wait for a change ends with the value', async () => {
      const wait = { app_id: 'lab', name: 'clock' };
      await run.conversation.call('tesseron__read_resource', wait);
      const long = { ...wait, wait_ms: PAST_SILENCE_MS };
      expect(await run.conversation.call('tesseron__read_resource', long)).toMatch(/^noon\n/);
    });

    test("a person may take their time in the page's dialog", async () => {
      app.askWith(() => delay(PAST_SILENCE_MS, true), { always: true });
      expect((await run.follow('ask')).at(-1)).toBe('true');
    });
  }
});
