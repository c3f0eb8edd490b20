import { content, TesseronError, TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { BUILT_INS, inEveryClient, LIST_APPS, READ_TOOL, ROUTES } from './stage.js';

const PAGE = 1000;
const MESSAGE_BYTES = 65_536;
const NOTICE = /\n\n\[[^[]*tesseron__read_resource[^{]*(\{.*\})\]$/;
const LONG = Array.from({ length: 700 }, (_, index) => `${index}🫖é`).join('');

/** Reads on as each page's notice says, or as `changes` alter that. */
async function readToEnd({ agent }, { text }, changes = {}) {
  expect(text.length).toBeLessThanOrEqual(PAGE);
  expect(text.isWellFormed()).toBe(true);
  const notice = NOTICE.exec(text);
  if (!notice) return text;
  const next = await agent.call(READ_TOOL, { ...JSON.parse(notice[1]), ...changes });
  return text.slice(0, notice.index) + (await readToEnd({ agent }, next, changes));
}

const LIMITS = ['--max-result-characters', `${PAGE}`, '--max-message-bytes', `${MESSAGE_BYTES}`];

inEveryClient({ args: [...LIST_APPS, ...LIMITS], answers: true }, (stage) => {
  test.each(ROUTES)('a long result through %s comes in pages, from one run', async (route) => {
    const handler = vi.fn(() => LONG);
    stage.app.action('report').handler(handler);
    await stage.pair();
    expect(await readToEnd(stage, await stage.callBy(route, 'report'))).toBe(LONG);
    expect(handler).toHaveBeenCalledOnce();
  });

  test('the rest of a result outlives its app', async () => {
    const first = await stage.run(() => ({ report: LONG }));
    await stage.app.disconnect();
    expect(JSON.parse(await readToEnd(stage, first))).toEqual({ report: LONG });
  });

  test('a long resource comes in pages, under its own name too', async () => {
    stage.app.resource('history').read(() => LONG);
    await stage.pair();
    const first = await stage.agent.read('shop', 'history');
    expect(await readToEnd(stage, first)).toBe(LONG);
    expect(await readToEnd(stage, first, { name: 'history' })).toBe(LONG);
    const midCharacter = await stage.agent.read('shop', 'history', { offset: 2 });
    expect(midCharacter.text).toMatch(/^🫖é1/);
  });

  test('an offset past the end, or a result that is not kept, says so', async () => {
    const next = JSON.parse(NOTICE.exec((await stage.run(() => LONG)).text)[1]);
    const tooFar = await stage.agent.call(READ_TOOL, { ...next, offset: 1e9 });
    expect(tooFar).toMatchObject({ isError: true, text: expect.stringContaining('offset') });
    const unknown = await stage.agent.call(READ_TOOL, { ...next, name: `${next.name}000` });
    expect(unknown.code).toBe(TesseronErrorCode.ActionNotFound);
  });

  test('a long tool list comes in pages', async () => {
    for (let number = 0; number < 100; number++) {
      stage.app
        .action(`act${number}`)
        .describe('d'.repeat(900))
        .handler(() => {});
    }
    await stage.pair();
    const names = new Set();
    let cursor: string | undefined;
    do {
      const page = await stage.agent.client.request(
        { method: 'tools/list', params: { cursor } },
        z.any(),
      );
      expect(JSON.stringify(page).length).toBeLessThan(MESSAGE_BYTES);
      for (const { name } of page.tools) names.add(name);
      cursor = page.nextCursor;
    } while (cursor);
    expect(names.size).toBe(BUILT_INS.length + 100);
  });

  test('nothing that an app sends makes a message too large', async () => {
    const { agent, app } = stage;
    const huge = 'x'.repeat(2 * MESSAGE_BYTES);
    app.action('fail').handler((_input, { log }) => {
      log({ level: 'info', message: huge, meta: { huge } });
      throw new TesseronError(1, huge, { huge });
    });
    app.action('ask').handler((_input, { confirm }) => confirm({ question: huge }));
    app.resource('huge').read(() => huge);
    app.prompt('huge').handler(() => huge);
    await stage.pair();

    const failure = await stage.call('fail');
    expect(failure.code).toBe(1);
    for (const message of [failure.content, failure._meta, agent.heard('message')[0]]) {
      expect(JSON.stringify(message).length).toBeLessThan(MESSAGE_BYTES / 2);
    }
    const limit = '--max-message-bytes';
    expect((await stage.call('ask')).text).toContain(limit);
    await expect(agent.client.readResource({ uri: 'tesseron://shop/huge' })).rejects.toThrow(limit);
    await expect(agent.client.getPrompt({ name: 'shop__huge' })).rejects.toThrow(limit);
  });
});

inEveryClient({}, (stage) => {
  test("results past a stdio client's 10 MiB leave the connection working", async () => {
    const size = 11 * 1024 * 1024;
    stage.app.action('text').handler(() => 'x'.repeat(size));
    stage.app
      .action('picture')
      .handler(() => content.all('The chart', content.image('A'.repeat(size), 'image/png')));
    await stage.pair();

    const { text } = await stage.call('text');
    expect(text).toMatch(NOTICE);
    expect(text.length).toBeLessThanOrEqual(80_000);
    expect((await stage.call('picture')).content).toEqual([
      { type: 'text', text: 'The chart' },
      { type: 'text', text: expect.stringMatching(/image.png.*too large for a message/) },
    ]);
  });
});
