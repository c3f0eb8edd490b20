// One task in the demo shop, scripted for two servers. No model is in the loop.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { launchBrowser } from '../e2e/support/browser.js';
import { CHROMIUM_FLAGS, findChromium } from '../e2e/support/find-chromium.js';
import { freePort } from '../e2e/support/ports.js';
import { serveBuiltShop } from './built-shop.js';
import { Driver } from './driver.js';
import { countTokens, peerFile } from './peers.js';
import { SCRATCH, stopAll } from './processes.js';
import { alternate, timed } from './rounds.js';
import { TESSERON } from './subjects.js';

const WANTED = ['Stoneware Mug', 'Indigo Teapot', 'Cast Iron Skillet'];
const TOTAL_CENTS = 12_100;

export interface TaskCost {
  calls: number;
  bytes: number;
  tokens: number;
  /** Of those tokens, the instructions and the tool list. */
  listTokens: number;
  ms: number;
}

type Call = (tool: string, args: object) => Promise<string>;

interface Contestant {
  driver: Driver;
  /** Opens the shop, untimed, and returns the script. That resolves to the total in cents. */
  prepare(): Promise<(call: Call) => Promise<number>>;
  cost?: Omit<TaskCost, 'ms'>;
}

function throughTesseron(browser: Browser, shopUrl: string, port: number): Contestant {
  return {
    driver: new Driver(TESSERON.command(port)),
    async prepare() {
      for (const context of browser.contexts()) await context.close();
      const page = await browser.newPage();
      await page.goto(shopUrl);
      const code = await page.getByText(/^\w{4}-\w{2}$/).innerText();
      return async (call) => {
        await call('tesseron__claim_session', { code });
        let total = 0;
        for (const query of WANTED) {
          const [{ sku }] = JSON.parse(await call('shop__searchProducts', { query })).products;
          total = JSON.parse(await call('shop__addToCart', { sku, quantity: 1 })).totalCents;
        }
        return total;
      };
    },
  };
}

/** It uses `browser_find`, the cheapest way that server has to see a page, and takes no snapshot. */
function throughPlaywright(shopUrl: string): Contestant {
  const config = join(SCRATCH, 'playwright.json');
  const launchOptions = {
    executablePath: findChromium(),
    args: CHROMIUM_FLAGS,
    chromiumSandbox: false,
  };
  writeFileSync(config, JSON.stringify({ browser: { launchOptions }, outputDir: SCRATCH }));
  const driver = new Driver([
    peerFile('@playwright/mcp/cli.js'),
    '--headless',
    '--isolated',
    '--config',
    config,
  ]);
  return {
    driver,
    async prepare() {
      await driver.call('browser_close', {});
      await driver.call('browser_navigate', { url: shopUrl });
      await driver.call('browser_wait_for', { text: WANTED[0] });
      return async (call) => {
        const found = await call('browser_find', { regex: `Add (${WANTED.join('|')})` });
        for (const name of WANTED) {
          const target = new RegExp(`Add ${name} to cart" \\[ref=(\\w+)`).exec(found)?.[1];
          await call('browser_click', { target });
        }
        const total = /Total.*?\$([\d.]+)/s.exec(
          (await call('browser_find', { text: 'Total' })).split('paragraph').at(-1) ?? '',
        );
        return Number(total?.[1]) * 100;
      };
    },
  };
}

/** Counts what a model would read, once: instructions, tool definitions and results. */
async function attempt(contestant: Contestant, instructions: string): Promise<number> {
  const { driver } = contestant;
  const script = await contestant.prepare();
  const results: string[] = [];
  const call: Call = async (tool, args) => {
    const { content } = await driver.call(tool, args);
    results.push(content.map(({ text }) => text).join('\n'));
    return results.at(-1) ?? '';
  };
  const ms = await timed(async () => {
    const total = await script(call);
    if (total !== TOTAL_CENTS) throw new Error(`The total is ${total}, not ${TOTAL_CENTS}.`);
  });
  const { tools } = await driver.request<{ tools: Record<string, unknown>[] }>('tools/list');
  const shown = tools.map(({ name, description, inputSchema }) => ({
    name,
    description,
    inputSchema,
  }));
  const list = instructions + JSON.stringify(shown);
  const all = [list, ...results].join('\n');
  const counts = { tokens: countTokens(all), listTokens: countTokens(list) };
  contestant.cost = { calls: results.length, bytes: Buffer.byteLength(all), ...counts };
  return ms;
}

/** Tesseron's cost, and then Playwright's. */
export async function shopTaskCosts(): Promise<TaskCost[]> {
  const port = await freePort();
  const shop = await serveBuiltShop(port);
  const browser = await launchBrowser();
  const contestants = [throughTesseron(browser, shop.url, port), throughPlaywright(shop.url)];
  try {
    const instructions = new Map<Contestant, string | undefined>();
    for (const each of contestants) instructions.set(each, await each.driver.initialize());
    const times = await alternate(contestants, 7, (each) =>
      attempt(each, instructions.get(each) ?? ''),
    );
    return contestants.map(
      ({ cost }, index) => ({ ...cost, ms: Math.round(times[index] ?? NaN) }) as TaskCost,
    );
  } finally {
    // Playwright's server owns a browser, which it closes only if it is asked to.
    await contestants[1]?.driver.call('browser_close', {}).catch(() => {});
    await Promise.all([stopAll(), browser.close(), shop.server.close()]);
  }
}
