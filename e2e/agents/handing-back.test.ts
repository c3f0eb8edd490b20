import { setTimeout as delay } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { inEachAgent } from './harness/each-agent.js';
import { labApp } from './harness/lab.js';

// The flag brings on, in seconds, what Codex and Gemini get after minutes.
inEachAgent({ transports: ['stdio'], gatewayFlags: ['--max-wait-ms', '2000'] }, (run) => {
  const { app } = labApp();
  beforeAll(() => run.claim(app).then(() => {}));

  // Gemini takes five equal calls in a row for a loop.
  test('a model can wait on many times in a row, and the handler runs once', async () => {
    let runs = 0;
    app.action('export').handler(() => {
      runs++;
      return delay(25_000, 'Exported.');
    });
    const texts = await run.follow('export');
    expect([texts.at(-1).split('\n')[0], runs]).toEqual(['Exported.', 1]);
    expect(texts.length).toBeGreaterThan(5);
  });
});
