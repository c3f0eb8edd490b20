import { TesseronErrorCode } from '@tesseron/core';
import { describe, expect, test } from 'vitest';
import { statusOf } from './support/control.js';
import { useShop } from './support/shop-tab.js';
import { callTool, toolNames, WEBMCP_FLAG } from './support/webmcp.js';

const shop = useShop({ flags: [WEBMCP_FLAG] });

const CART = 'tesseron://shop/cart';

test.each(['legacy', 'modern'] as const)('a %s client claims and fills the cart', async (era) => {
  const [agent, tab] = await Promise.all([shop.agent({ era }), shop.open()]);
  const code = await tab.code();
  expect((await agent.invoke('shop', 'addToCart', { sku: 'mug' })).isError).toBe(true);
  await agent.claim(code);
  await expect.poll(() => statusOf(tab.page)).toBe('Connected to test-client');
  expect(await tab.page.getByText(code).count()).toBe(0);

  const found = await agent.invoke('shop', 'searchProducts', { query: 'Mugs', limit: 1 });
  expect(found.value).toEqual({
    products: [{ sku: 'mug', name: 'Stoneware Mug', priceCents: 2400 }],
  });
  await agent.invoke('shop', 'addToCart', { sku: 'mug', quantity: 2 });
  const added = await agent.invoke('shop', 'addToCart', { sku: 'kettle' });
  expect(added.value).toEqual({ itemCount: 3, totalCents: 11_600 });
  expect(await tab.cartText()).toMatch(/Stoneware Mug.*Gooseneck Kettle.*\$116\.00/s);

  const removed = await agent.invoke('shop', 'removeFromCart', { sku: 'mug' });
  expect(removed.value).toEqual({ itemCount: 1, totalCents: 6800 });
  expect(await tab.cartText()).not.toContain('Mug');
});

test('under StrictMode there is one pairing and one code, and each read is current', async () => {
  // The gateway comes first, so that no dial fails.
  const agent = await shop.agent();
  const tab = await shop.open();
  await agent.claim(await tab.code());
  await tab.page.getByText('Disconnect and forget').waitFor();
  for (let quantity = 1; quantity <= 10; quantity++) {
    await agent.call('shop__addToCart', { sku: 'mug' });
    expect((await agent.read('shop', 'cart')).value.items).toEqual([{ sku: 'mug', quantity }]);
  }
  // The second socket watches for agents.
  expect([tab.sockets.length, tab.codes.size]).toEqual([2, 1]);
});

test('parallel calls each see the one before', async () => {
  const { agent } = await shop.pair();
  const replies = await Promise.all(
    ['mug', 'vase', 'mug', 'lamp'].map((sku) => agent.call('shop__addToCart', { sku })),
  );
  expect(replies.map(({ value }) => value.itemCount)).toEqual([1, 2, 3, 4]);
});

test('an empty query lists every product, and bad requests say what to do', async () => {
  const { agent } = await shop.pair();
  const { products } = (await agent.call('shop__searchProducts', { query: '' })).value;
  expect(new Set(products.map(({ sku }) => sku.match(/^[a-z]+$/)[0])).size).toBe(24);

  await agent.call('shop__addToCart', { sku: 'mug', quantity: 98 });
  for (const [tool, args, advice] of [
    ['addToCart', { sku: 'constructor' }, 'Search for it'],
    ['addToCart', { sku: 'mug', quantity: 0 }, 'quantity'],
    ['addToCart', { sku: 'mug', quantity: 2 }, 'Add fewer'],
    ['removeFromCart', { sku: 'vase' }, 'Read the cart'],
  ]) {
    const { isError, text } = await agent.call(`shop__${tool}`, args);
    expect([isError, text]).toEqual([true, expect.stringContaining(advice)]);
  }
  expect((await agent.read('shop', 'cart')).value.itemCount).toBe(98);
});

test('a subscriber hears what the person adds by hand', async () => {
  const { agent, page } = await shop.pair();
  await agent.subscribe(CART);
  await page.getByRole('button', { name: 'Add Indigo Teapot to cart' }).click();
  await expect.poll(() => agent.heard('resources/updated')).toMatchObject([{ uri: CART }]);
  expect((await agent.read('shop', 'cart')).value.items).toEqual([{ sku: 'teapot', quantity: 1 }]);
});

test('productDetails exists only while a product page is open', async () => {
  const { agent, page } = await shop.pair();
  expect(await agent.toolNames()).not.toContain('shop__productDetails');

  for (const sku of ['lamp', 'vase']) {
    await agent.call('shop__openProduct', { sku });
    expect(await agent.toolNames()).toContain('shop__productDetails');
    expect((await agent.call('shop__productDetails')).value).toMatchObject({ sku });
  }

  await page.getByRole('link', { name: 'All products' }).click();
  await expect.poll(() => agent.toolNames()).not.toContain('shop__productDetails');
  expect((await agent.invoke('shop', 'productDetails')).code).toBe(
    TesseronErrorCode.ActionNotFound,
  );
});

describe('suggestGift', () => {
  const recipient = 'A friend who feeds the birds';

  test("asks the agent's model", async () => {
    const prompts = [];
    const { agent } = await shop.pair({
      onSample(prompt) {
        prompts.push(prompt);
        return 'Certainly: {"sku": "lantern", "reason": "For evenings outside."}';
      },
    });
    expect((await agent.call('shop__suggestGift', { recipient })).value).toMatchObject({
      name: 'Porch Lantern',
      reason: 'For evenings outside.',
      chosenBy: 'model',
    });
    expect(prompts).toEqual([expect.stringContaining(recipient)]);
  });

  test.each([
    ['cannot sample', undefined],
    ['names no real product', () => '{"sku": "yacht", "reason": "Why not?"}'],
  ])('falls back to keywords when the client %s', async (_, onSample) => {
    const { agent } = await shop.pair({ onSample });
    const { value } = await agent.call('shop__suggestGift', { recipient });
    expect(value).toMatchObject({ sku: 'birdhouse', chosenBy: 'keywords' });
  });
});

test('every product has its own picture, as a PNG', async () => {
  const { agent } = await shop.pair();
  const { products } = (await agent.call('shop__searchProducts', { query: '' })).value;
  const pictures = new Set();
  for (const { sku } of products) {
    const { content } = await agent.call('shop__productPicture', { sku });
    expect(content).toMatchObject([{ type: 'image', mimeType: 'image/png' }]);
    expect(Buffer.from(content[0].data, 'base64').toString('latin1', 1, 4)).toBe('PNG');
    pictures.add(content[0].data);
  }
  expect(pictures.size).toBe(products.length);
});

test('the prompt completes its theme and takes its budget', async () => {
  const { client } = (await shop.pair()).agent;
  const [{ name }] = (await client.listPrompts()).prompts;
  const argument = { name: 'theme', value: 'ga' };
  const { completion } = await client.complete({ ref: { type: 'ref/prompt', name }, argument });
  expect(completion.values).toEqual(['garden']);
  const { messages } = await client.getPrompt({
    name,
    arguments: { theme: 'garden', dollars: '60' },
  });
  expect(messages[0].content.text).toMatch(/"garden".*\$60/);
});

test('a browser agent shops through WebMCP, with no gateway', async () => {
  const tab = await shop.open();
  await expect.poll(() => toolNames(tab.page)).toContain('addToCart');
  expect(await callTool(tab.page, 'addToCart', { sku: 'vase' })).toContain('2800');
  expect(await tab.cartText()).toContain('Striped Bud Vase');
});
