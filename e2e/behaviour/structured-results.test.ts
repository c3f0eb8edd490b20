import { TesseronErrorCode } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { inEveryClient, LIST_APPS, ROUTES } from './stage.js';

const Total = z.object({ cents: z.int() });
const Tree = z.object({
  get children() {
    return z.array(Tree);
  },
});
const LIMITS = ['--max-result-characters', '5000', '--max-message-bytes', '65536'];

inEveryClient({ args: [...LIST_APPS, ...LIMITS] }, (stage) => {
  /** Lists the tool first, because a client checks results only against a schema it has seen. */
  async function offer(schema, value) {
    stage.app
      .action('give')
      .output(schema)
      .strictOutput()
      .handler(() => value);
    await stage.pair();
    return (await stage.tool('shop__give')).outputSchema;
  }

  test.each([
    ['an object', Total, { cents: 250 }],
    ['a union of objects', z.union([Total, z.object({ free: z.boolean() })]), { free: true }],
    ['a recursive object', Tree, { children: [{ children: [{ children: [] }] }] }],
  ])('%s is structured content as well as text', async (_kind, schema, value) => {
    expect(await offer(schema, value)).toMatchObject({ type: 'object' });
    for (const route of ROUTES) {
      const reply = await stage.callBy(route, 'give');
      expect(reply.structuredContent).toEqual(value);
      expect(reply.content).toEqual([{ type: 'text', text: JSON.stringify(value) }]);
    }
  });

  test.each([
    ['an array', z.array(z.string()), ['mug'], '["mug"]'],
    ['a string', z.string(), 'mug', 'mug'],
    ['zero', z.number(), 0, '0'],
    ['null', Total.nullable(), null, 'null'],
  ])('%s is wrapped for revisions that want an object', async (_kind, schema, value, text) => {
    expect(await offer(schema, value)).toBeDefined();
    for (const route of ROUTES) {
      const reply = await stage.callBy(route, 'give');
      expect(reply.structuredContent).toEqual(stage.era === 'legacy' ? { result: value } : value);
      expect(reply.content).toEqual([{ type: 'text', text }]);
    }
  });

  test('an output that is not strict is neither advertised nor enforced', async () => {
    stage.app
      .action('give')
      .output(Total)
      .handler(() => ({ cents: 'many' }));
    await stage.pair();
    expect((await stage.tool('shop__give')).outputSchema).toBeUndefined();
    const reply = await stage.call('give');
    expect(reply.value).toEqual({ cents: 'many' });
    expect(reply.structuredContent).toBeUndefined();
  });

  test('a result that breaks a strict output is an error with no structured content', async () => {
    await offer(Total, { cents: 'many' });
    const reply = await stage.call('give');
    expect(reply).toMatchObject({ isError: true, code: TesseronErrorCode.HandlerError });
    expect(reply._meta['tesseron/error'].data).toMatchObject([{ path: ['cents'] }]);
    expect(reply.structuredContent).toBeUndefined();
  });

  test('an optional output that is absent does not make the client throw', async () => {
    await offer(Total.optional(), undefined);
    expect((await stage.call('give')).text).toContain('succeeded');
    expect((await stage.agent.invoke('shop', 'give')).isError).toBeFalsy();
  });

  test('a long result is not sent whole where no schema promises it', async () => {
    const value = { note: 'x'.repeat(20_000) };
    await offer(z.object({ note: z.string() }), value);
    expect((await stage.call('give')).structuredContent).toEqual(value);
    const reply = await stage.agent.invoke('shop', 'give');
    expect(reply.text).toContain('tesseron__read_resource');
    expect(reply.structuredContent).toBeUndefined();
  });

  test('a structure too large for a message leaves the text, and says that the action ran', async () => {
    await offer(z.object({ note: z.string() }), { note: 'x'.repeat(100_000) });
    const [refusal, firstPage] = (await stage.call('give')).content;
    expect(refusal.text).toMatch(/succeeded.*--max-message-bytes/);
    expect(firstPage.text).toMatch(/^\{"note":"x+\s+.*tesseron__read_resource/);
    expect((await stage.agent.invoke('shop', 'give')).isError).toBeFalsy();
  });
});
