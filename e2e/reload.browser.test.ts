import { TesseronErrorCode } from '@tesseron/core';
import { expect, test } from 'vitest';
import { statusOf } from './support/control.js';
import { openPlainTab } from './support/plain-tab.js';
import { CODE, FORGETFUL, ShopTab, useShop } from './support/shop-tab.js';
import { PAIRED, pairAndWatch } from './support/watched-shop.js';

const shop = useShop();

const addMug = (agent, app = 'shop') => agent.call(`${app}__addToCart`, { sku: 'mug' });

const KINDS = [
  ['remembered', {}],
  ['ordinary', FORGETFUL],
];

test.each(KINDS)(
  'ten reloads under steady calls keep the %s pairing, and run no change twice',
  async (_, options) => {
    const { agent, tab, page, expectUnbroken } = await pairAndWatch(shop, options);
    const tools = await agent.toolNames();
    const { products } = (await agent.call('shop__searchProducts', { query: '' })).value;
    // Each call adds one of a product, and enough of them are in use that none fills up.
    const skus = products.map(({ sku }) => sku).filter((sku) => sku !== 'vase');
    const adds = [];
    const searches = [];
    let isReloading = true;
    const steadily = async (call) => {
      while (isReloading) {
        await call();
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    };
    const calls = Promise.all([
      steadily(async () => {
        const sku = skus[adds.length % skus.length];
        adds.push(await agent.call('shop__addToCart', { sku }));
      }),
      steadily(async () => {
        searches.push(await agent.call('shop__searchProducts', { query: 'mug' }));
        expect(await agent.toolNames()).toEqual(tools);
      }),
    ]);

    for (let reload = 0; reload < 10; reload++) {
      await page.reload();
      const before = adds.length;
      await expect.poll(() => adds.length).toBeGreaterThan(before + 1);
    }
    isReloading = false;
    await calls;

    expect(searches.filter(({ isError }) => isError)).toEqual([]);
    const cutOff = adds.filter(({ isError }) => isError);
    for (const { text } of cutOff) expect(text).toContain('may or may not have taken effect');
    const { itemCount } = (await agent.read('shop', 'cart')).value;
    expect(itemCount).toBeGreaterThanOrEqual(adds.length - cutOff.length);
    expect(itemCount).toBeLessThanOrEqual(adds.length);
    // A reply's count is one more than the last, plus at most the calls cut off between them.
    let last = { index: -1, itemCount: 0 };
    for (const [index, { isError, value }] of adds.entries()) {
      if (isError) continue;
      expect(value.itemCount - last.itemCount).toBeGreaterThan(0);
      expect(value.itemCount - last.itemCount).toBeLessThanOrEqual(index - last.index);
      last = { index, itemCount: value.itemCount };
    }
    const delivered = tab.invokes.filter(({ name }) => name === 'addToCart');
    expect(new Set(delivered.map(({ invocationId }) => invocationId)).size).toBe(delivered.length);
    await expectUnbroken();
  },
  240_000,
);

test('a reload during a checkout fails that call at once, and does not ask again', async () => {
  const { agent, tab, page, expectUnbroken } = await pairAndWatch(shop);
  await addMug(agent);
  const reply = agent.call('shop__checkout');
  await page.getByRole('dialog').waitFor();
  await page.reload();
  expect((await reply).text).toContain('may or may not have taken effect');
  await expectUnbroken();
  expect(tab.invokes.filter(({ name }) => name === 'checkout')).toHaveLength(1);
});

test('a same-origin navigation, and the way back, keep the pairing', async () => {
  const { page, expectUnbroken } = await pairAndWatch(shop);
  await page.goto(`${shop.server.url}/checkout`);
  await expectUnbroken();
  // A page that comes from the back/forward cache has no load event.
  await page.goBack({ waitUntil: 'commit' });
  await expectUnbroken();
});

test('a duplicated tab gets its own code, and becomes shop_2', async () => {
  const { agent, tab, page } = await shop.pair(FORGETFUL);
  await addMug(agent);
  // A window that a page opens starts with a copy of its sessionStorage, as a duplicate does.
  const opened = page.waitForEvent('popup');
  await page.evaluate(() => void window.open(location.href));
  const twin = new ShopTab(await opened);
  const code = await twin.code();
  expect(await twin.cartText()).toContain('Stoneware Mug');
  expect([...tab.codes]).not.toContain(code);

  expect((await agent.claim(code)).value.app_id).toBe('shop_2');
  await Promise.all([page.reload(), twin.page.reload()]);
  await expect.poll(() => Promise.all([page, twin.page].map(statusOf))).toEqual([PAIRED, PAIRED]);
  await agent.call('shop_2__addToCart', { sku: 'vase' });
  expect(await twin.cartText()).toContain('Vase');
  expect((await addMug(agent)).value.itemCount).toBe(2);
  expect(await tab.cartText()).not.toContain('Vase');
});

test('a call to a frozen tab fails with advice, and the pairing survives', async () => {
  const agent = await shop.agent({ args: ['--ping-ms', '500', '--silence-ms', '2000'] });
  const tab = await openPlainTab(shop.server.url);
  const shown = () =>
    tab.evaluate("document.querySelector('tesseron-connect')?.shadowRoot.textContent ?? ''");
  await expect.poll(shown, { timeout: 45_000 }).toMatch(CODE);
  await agent.claim(CODE.exec(await shown())[0]);

  await tab.setLifecycle('frozen');
  const { code, text } = await agent.call('shop__searchProducts', { query: 'mug' });
  expect([code, text]).toEqual([
    TesseronErrorCode.Timeout,
    expect.stringContaining('bring the tab forward'),
  ]);

  await tab.setLifecycle('active');
  // The first calls may still find it silent.
  const showLamp = async () => {
    await agent.call('shop__openProduct', { sku: 'lamp' });
    return (await agent.call('shop__productDetails')).value;
  };
  await expect.poll(showLamp, { timeout: 60_000 }).toMatchObject({ sku: 'lamp' });
  expect(await tab.evaluate('document.visibilityState')).toBe('hidden');
}, 120_000);

test('a page opened before the gateway connects when it appears', async () => {
  const tab = await shop.open();
  await tab.page.getByRole('button', { name: 'Retry now' }).waitFor();
  const agent = await shop.agent();
  await agent.claim(await tab.code());
  expect((await addMug(agent)).value.itemCount).toBe(1);
});

test("the pairing outlives a SIGKILL of another agent's gateway that held the port", async () => {
  const holder = await shop.agent(FORGETFUL);
  const { agent, tab, expectUnbroken } = await pairAndWatch(shop, FORGETFUL);
  expect(agent.gateway.stderr).toContain('Joined the gateway');
  await holder.gateway.stop('SIGKILL');
  await expect.poll(() => tab.sockets.length).toBeGreaterThan(1);
  await expectUnbroken();
});

test('after a SIGKILL of its own gateway, the page offers the next agent a new code', async () => {
  const { agent, tab } = await shop.pair(FORGETFUL);
  await addMug(agent);
  const next = await shop.agent(FORGETFUL);
  await agent.gateway.stop('SIGKILL');
  await next.claim(await tab.code());
  expect([(await addMug(next)).value.itemCount, tab.codes.size]).toEqual([2, 2]);
});
