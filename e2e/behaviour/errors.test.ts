import { TesseronError, TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { CLAIM_TOOLS, inEveryClient, READ_TOOL, ROUTES } from './stage.js';

const { ActionNotFound, HandlerError, InputValidation } = TesseronErrorCode;
const throwing = (thrown) => () => {
  throw thrown;
};

inEveryClient({}, (stage) => {
  test.each(ROUTES)(
    'a TesseronError keeps its code, message and data through %s',
    async (route) => {
      stage.app.action('buy').handler(throwing(new TesseronError(4090, 'Sold out', { left: 0 })));
      await stage.pair();
      const reply = await stage.callBy(route, 'buy');
      expect(reply.isError).toBe(true);
      expect(reply._meta['tesseron/error']).toEqual({ code: 4090, data: { left: 0 } });
      expect(reply.text).toMatch(/^Sold out\n.*4090.*\w+ \w+/s);
    },
  );

  test.each([-32002, -32042, -32602])("the code %i is not taken for one of MCP's", async (code) => {
    const reply = await stage.run(throwing(new TesseronError(code, 'Mine')));
    expect(reply).toMatchObject({ isError: true, code });
  });

  test.each([new RangeError('Out of paper'), 'Out of paper'])(
    'anything else thrown is a handler error with no stack: %s',
    async (thrown) => {
      const reply = await stage.run(throwing(thrown));
      expect(reply).toMatchObject({ isError: true, code: HandlerError });
      expect(reply.text).toMatch(/^Out of paper\n.*-32005/);
      expect(JSON.stringify(reply)).not.toContain('errors.test');
    },
  );

  test.each(ROUTES)(
    'invalid input names each field and what it takes, through %s',
    async (route) => {
      const handler = vi.fn();
      const Order = z.object({
        sku: z.string(),
        size: z.enum(['small', 'large']),
        lines: z.array(z.object({ quantity: z.int().min(1) })),
      });
      stage.app.action('order').input(Order).handler(handler);
      await stage.pair();

      const reply = await stage.callBy(route, 'order', { size: 'huge', lines: [{ quantity: 0 }] });
      expect(reply.code).toBe(InputValidation);
      expect(reply.text).toMatch(/sku: .*string/);
      expect(reply.text).toMatch(/size: .*small.*large/);
      expect(reply.text).toMatch(/lines\.0\.quantity: .*1/);
      expect(reply._meta['tesseron/error'].data).toHaveLength(3);
      expect(handler).not.toHaveBeenCalled();
    },
  );

  test.each(['missing', 'constructor', '__proto__'])('nothing is found as "%s"', async (name) => {
    const { agent } = stage;
    await stage.pair();
    const replies = [agent.call(name), agent.invoke('shop', name), agent.read('shop', name)];
    for (const reply of await Promise.all(replies)) {
      expect(reply).toMatchObject({ isError: true, code: ActionNotFound });
      expect(reply.text).toContain(`"${name}"`);
    }
  });

  test.each([
    ...CLAIM_TOOLS.map((tool) => [tool, {}, 'code']),
    ['tesseron__invoke_action', { app_id: 'shop' }, 'action'],
    [READ_TOOL, { app_id: 'shop', name: 'cart', wait_ms: 'soon' }, 'wait_ms'],
    [READ_TOOL, { app_id: 'shop', name: 'cart', offset: -1 }, 'offset'],
  ])('%s names what is wrong in %j', async (tool, args, field) => {
    const reply = await stage.agent.call(tool, args);
    expect(reply.code).toBe(InputValidation);
    expect(reply.text).toContain(`${field}: expected`);
  });

  test('arguments that are put beside "args" are refused, not dropped', async () => {
    const handler = vi.fn();
    stage.app
      .action('clear')
      .input(z.object({ only: z.string().optional() }))
      .handler(handler);
    await stage.pair();
    for (const misplaced of [{ only: 'mug' }, { arguments: { only: 'mug' } }]) {
      const args = { app_id: 'shop', action: 'clear', ...misplaced };
      const reply = await stage.agent.call('tesseron__invoke_action', args);
      expect(reply.code).toBe(InputValidation);
      expect(reply.text).toContain('"args"');
    }
    expect(handler).not.toHaveBeenCalled();
  });

  test("a failed read or prompt is a protocol error with Tesseron's code in its data", async () => {
    const fail = throwing(new TesseronError(4030, 'Sign in first'));
    stage.app.resource('cart').read(fail);
    stage.app.prompt('gift').handler(fail);
    await stage.pair();
    const { client } = stage.agent;
    const expected = {
      message: expect.stringContaining('Sign in first'),
      data: { 'tesseron/error': { code: 4030 } },
    };
    const uri = 'tesseron://shop/cart';
    await expect(client.readResource({ uri })).rejects.toMatchObject(expected);
    await expect(client.getPrompt({ name: 'shop__gift' })).rejects.toMatchObject(expected);
    expect((await stage.agent.read('shop', 'cart')).code).toBe(4030);
  });
});
