import { expect, test, vi } from 'vitest';
import { fetchSaved } from '../support/files.js';
import { deferred } from '../support/fixtures.js';
import { part, resultsBefore, runSteps } from '../support/steps.js';
import { inEveryClient, READ_TOOL } from './stage.js';

const NOTICE = /(?:\n\n\[Cut at|^The action is still running).* with (\{.*\})\]?$/;

const args = [
  ...['--max-wait-ms', '250', '--max-result-characters', '1000'],
  ...['--max-message-bytes', '65536', '--max-backlog-bytes', '200000'],
];

inEveryClient({ args }, (stage) => {
  /** Does what each notice says, as a model would. Resolves to the whole text. */
  async function follow(text) {
    const [notice, next] = NOTICE.exec(text) ?? [];
    if (!notice) return text;
    const reply = await stage.agent.call(READ_TOOL, JSON.parse(next));
    return text.slice(0, -notice.length) + (await follow(reply.text));
  }

  /** Waits on, since a busy machine may hand back any call. */
  async function run(steps) {
    let reply = await runSteps(stage.agent, steps);
    while (reply.text.includes('still running')) {
      reply = await stage.agent.call(READ_TOOL, JSON.parse(NOTICE.exec(reply.text)[1]));
    }
    return reply;
  }

  test('long work is handed back and goes on, and each step runs once', async () => {
    const done = deferred();
    let count = 0;
    stage.app.action('count').handler(() => ++count);
    stage.app.action('slow').handler(() => done);
    await stage.pair();
    const steps = ['count', 'slow', 'count'].map((action) => ({ action }));
    const { text } = await runSteps(stage.agent, steps);
    expect(text).toContain('still running');
    done.resolve('done');
    await expect.poll(() => count).toBe(2);
    expect(JSON.parse(await follow(text))).toEqual({ results: [1, 'done', 2] });
    expect(JSON.parse(await follow(text))).toEqual({ results: [1, 'done', 2] });
  });

  test('long results and long errors come in pages, and a reference gets the whole', async () => {
    const long = 'é'.repeat(2500);
    stage.app.action('long').handler(() => long);
    stage.app.action('fail').handler(({ text }) => Promise.reject(Error(text)));
    await stage.pair();
    const { text } = await run([{ action: 'long' }, { action: 'long' }]);
    expect(text.length).toBeLessThanOrEqual(1000);
    expect(JSON.parse(await follow(text))).toEqual({ results: [long, long] });

    const failed = await run([{ action: 'long' }, { action: 'fail', args: { text: part(0) } }]);
    expect(failed.text).toMatch(/^Step 1 \("fail"\) failed\. Step 0 ran/);
    expect(await follow(failed.text)).toContain(long);
    expect(JSON.parse(await follow(failed.content[1].text))).toEqual({ results: [long] });
  });

  test('a file that is too large is saved, and its place is told, also after a failure', async () => {
    stage.app
      .action('zeros')
      .handler(({ size }) => new Blob([new Uint8Array(size)], { type: 'application/zip' }));
    stage.app.action('fail').handler(() => Promise.reject(Error('No.')));
    await stage.pair();
    const zeros = (size) => ({ action: 'zeros', args: { size } });
    const { value } = await run([zeros(70_000)]);
    expect(await fetchSaved(value.results[0])).toHaveLength(70_000);
    const { content } = await run([zeros(25_000), zeros(25_000), { action: 'fail' }]);
    expect(await fetchSaved(content.at(-1).text)).toHaveLength(25_000);
  });

  test('references cannot multiply a result without bound', async () => {
    const echo = vi.fn((input) => input);
    stage.app.action('echo').handler(echo);
    await stage.pair();
    const tenfold = (step) => ({
      action: 'echo',
      args: { all: Array(10).fill(part(step)) },
      quiet: true,
    });
    const steps = [
      { action: 'echo', args: { seed: 'x' } },
      ...Array.from({ length: 20 }, (_, step) => tenfold(step)),
    ];
    expect((await run(steps)).text).toMatch(/^Step 4 .*--max-message-bytes/s);
    expect(echo).toHaveBeenCalledTimes(4);
  });

  test('the results that are held are bounded, and a quiet one is not held', async () => {
    stage.app.action('large').handler(() => 'x'.repeat(90_000));
    await stage.pair();
    const loud = await run(Array(5).fill({ action: 'large' }));
    expect(loud.text).toMatch(/^Step 3 .*--max-backlog-bytes/s);
    const quiet = await run(Array(5).fill({ action: 'large', quiet: true }));
    expect(quiet.value).toEqual({ results: Array(5).fill(null) });
  });

  test('a step that needs what the client lacks fails in a result, which has those before', async () => {
    stage.app.action('count').handler(() => 1);
    stage.app.action('pick').handler((_input, { sample }) => sample({ prompt: 'Pick' }));
    await stage.pair();
    const reply = await run([{ action: 'count' }, { action: 'pick' }]);
    expect([reply.code, resultsBefore(reply)]).toEqual([-32006, [1]]);
  });
});
