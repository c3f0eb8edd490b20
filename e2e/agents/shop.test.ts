import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { statusOf } from '../support/control.js';
import { startShop } from '../support/shop.js';
import { ShopTab } from '../support/shop-tab.js';
import { inEachAgent } from './harness/each-agent.js';

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

inEachAgent({ transports: ['stdio'] }, (run) => {
  test("fills the demo shop's cart in Chromium", async ({ onTestFinished }) => {
    const shop = await startShop({ gatewayPort: run.home.port });
    const tab = new ShopTab(await browser.newPage());
    onTestFinished(() => tab.page.close().then(shop.close));
    await tab.page.goto(shop.url);
    const call = (tool, args) => run.conversation.call(`tesseron__${tool}`, args);

    const { app_id } = JSON.parse(await call('claim_session', { code: await tab.code() }));
    const search = { app_id, action: 'searchProducts', args: { query: 'Mugs', limit: 1 } };
    const [{ sku }] = JSON.parse(await call('query_action', search)).products;
    await call('invoke_action', { app_id, action: 'addToCart', args: { sku, quantity: 2 } });
    await call('invoke_action', { app_id, action: 'addToCart', args: { sku: 'kettle' } });

    expect(JSON.parse(await call('read_resource', { app_id, name: 'cart' })).itemCount).toBe(3);
    expect(await tab.cartText()).toMatch(/Stoneware Mug.*Gooseneck Kettle.*\$116\.00/s);
    expect(await statusOf(tab.page)).toMatch(/^Connected to /);
  });
});
