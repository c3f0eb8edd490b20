import { content } from '@tesseron/server';
import { expect, test } from 'vitest';
import { BASE64, BYTES, blobOf } from './samples.js';
import { inEveryClient, ROUTES } from './stage.js';

const text = (value) => ({ type: 'text', text: value });
const image = { type: 'image', data: BASE64, mimeType: 'image/png' };
const audio = { type: 'audio', data: BASE64, mimeType: 'audio/wav' };
const embedded = (resource) => ({ type: 'resource', resource: expect.objectContaining(resource) });
const LOOKALIKE = { content: [image], isError: true };

const KINDS = [
  ['a string', 'said "hi"\n🫖', [text('said "hi"\n🫖')]],
  ['an object', { a: [1, { b: null }] }, [text('{"a":[1,{"b":null}]}')]],
  ['zero', 0, [text('0')]],
  ['false', false, [text('false')]],
  ['null', null, [text('null')]],
  ['undefined', undefined, [text(expect.stringMatching(/\w/))]],
  [
    'a bigint, Map and Set',
    [2n ** 64n, new Map([['k', 1]]), new Set([1, 2])],
    [text('["18446744073709551616",{"k":1},[1,2]]')],
  ],
  ['a key named __proto__', JSON.parse('{"__proto__":1}'), [text('{"__proto__":1}')]],
  ['data that looks like an MCP result', LOOKALIKE, [text(JSON.stringify(LOOKALIKE))]],
  ['a picture Blob', blobOf('image/png'), [image]],
  ['a sound Blob', blobOf('audio/wav'), [audio]],
  [
    'any other Blob',
    blobOf('application/pdf'),
    [embedded({ mimeType: 'application/pdf', blob: BASE64 })],
  ],
  [
    'several blocks',
    content.all(
      content.text('Your order'),
      content.image(BYTES, 'image/png'),
      content.audio(BASE64, 'audio/wav'),
      content.link('shop://orders/7', { name: 'Order 7' }),
      content.embedded('shop://receipt', 'a,b', 'text/csv'),
    ),
    [
      text('Your order'),
      image,
      audio,
      { type: 'resource_link', uri: 'shop://orders/7', name: 'Order 7' },
      embedded({ uri: 'shop://receipt', mimeType: 'text/csv', text: 'a,b' }),
    ],
  ],
];

inEveryClient({}, (stage) => {
  test.each(KINDS)('%s as a result', async (_kind, value, blocks) => {
    stage.app.action('give').handler(() => value);
    await stage.pair();
    for (const route of ROUTES) {
      const reply = await stage.callBy(route, 'give');
      expect(reply.content).toEqual(blocks);
      expect(reply.isError).toBeFalsy();
      expect(reply.structuredContent).toBeUndefined();
    }
  });

  test('a malformed block costs only itself', async () => {
    const reply = await stage.run(() =>
      content.all('before', content.image('not base64!', 'image/png'), 'after'),
    );
    expect(reply.content).toEqual([
      text('before'),
      text(expect.stringContaining('base64')),
      text('after'),
    ]);
  });

  test('calls in flight together each get their own result', async () => {
    const numbers = Array.from({ length: 20 }, (_, index) => index);
    const waiting = [];
    stage.app.action('echo').handler(
      ({ number }) =>
        new Promise((resolve) => {
          waiting.unshift(() => resolve(number));
          if (waiting.length === numbers.length) for (const finish of waiting) finish();
        }),
    );
    await stage.pair();
    const replies = await Promise.all(numbers.map((number) => stage.call('echo', { number })));
    expect(replies.map(({ value }) => value)).toEqual(numbers);
  });
});

inEveryClient({}, (stage) => {
  test('half an emoji becomes U+FFFD wherever it stands, and a whole one stays', async () => {
    const { app, agent } = stage;
    const half = '🎉 \\ud83c Party 🎉'.slice(0, -1);
    const mended = '🎉 \\ud83c Party \ufffd';
    app
      .action('text')
      .describe(half)
      .handler(() => half);
    app.action('data').handler(() => ({ [half]: half }));
    app.action('fail').handler(() => Promise.reject(new Error(half)));
    app.resource('note').read(() => half);
    app.prompt('say').handler(() => half);
    await stage.pair();
    expect((await stage.call('text')).text).toBe(mended);
    expect((await stage.call('data')).value).toEqual({ [mended]: mended });
    expect((await stage.call('fail')).text.split('\n')[0]).toBe(mended);
    expect((await stage.tool('shop__text')).description).toBe(mended);
    expect(
      (await agent.client.readResource({ uri: 'tesseron://shop/note' })).contents[0].text,
    ).toBe(mended);
    expect((await agent.client.getPrompt({ name: 'shop__say' })).messages[0].content.text).toBe(
      mended,
    );
  });
});
