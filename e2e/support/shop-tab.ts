import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import type { Plugin } from 'vite';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from 'vitest';
import type { Agent, AgentOptions } from './agent.js';
import { launchBrowser } from './browser.js';
import { useAgent } from './fixtures.js';
import { freePort } from './ports.js';
import { type ShopServer, startShop } from './shop.js';

export const CODE = /[A-Z2-9]{4}-[A-Z2-9]{2}/;

/** For a gateway that pairs by code alone, though the shop asks to be remembered. */
export const FORGETFUL: AgentOptions = { args: ['--remember-days', '0'] };

/** The shop in one tab, with a record of its traffic that lasts across reloads. */
export class ShopTab {
  /** Every socket that the tab has opened, but for Vite's own. */
  readonly sockets: string[] = [];
  /** Every claim code that the gateway has sent it. */
  readonly codes = new Set<string>();
  /** The calls that it has received. */
  readonly invokes: { name: string; invocationId: string }[] = [];

  constructor(readonly page: Page) {
    page.on('websocket', (socket) => {
      if (new URL(socket.url()).port === new URL(page.url()).port) return;
      this.sockets.push(socket.url());
      socket.on('framereceived', ({ payload }) => {
        const { result, method, params } = JSON.parse(String(payload));
        if (result?.claimCode) this.codes.add(result.claimCode);
        if (method === 'actions/invoke') this.invokes.push(params);
      });
    });
  }

  /** Waits for the code, and reads it off the page as a person would. */
  async code(): Promise<string> {
    return (await this.page.getByText(CODE).textContent({ timeout: 45_000 })) ?? '';
  }

  cartText(): Promise<string> {
    return this.page.getByRole('region', { name: 'Cart' }).innerText();
  }
}

export interface Shop {
  readonly server: ShopServer;
  /** An agent whose gateway is on the port that the shop dials. */
  agent(options?: AgentOptions): Promise<Agent>;
  /** A new window. The test fails if any of its pages throws or logs a fault. */
  window(options?: BrowserContextOptions): Promise<BrowserContext>;
  open(window?: BrowserContext): Promise<ShopTab>;
  /** A tab, and an agent that has claimed it. */
  pair(options?: AgentOptions): Promise<{ agent: Agent; tab: ShopTab; page: Page }>;
}

/** Serves the shop and starts Chromium, once for the test file that calls it. */
export function useShop({
  devPlugins,
  flags = [],
}: {
  devPlugins?: Plugin[];
  flags?: string[];
} = {}): Shop {
  let port: number;
  let server: ShopServer;
  let browser: Browser;
  let stateDir: string;
  beforeEach(() => {
    stateDir = mkdtempSync(join(tmpdir(), 'tesseron-shop-state-'));
    // After the gateways, which write to it as they stop.
    onTestFinished(() => rmSync(stateDir, { recursive: true, force: true }));
  });
  beforeAll(async () => {
    port = await freePort();
    server = await startShop({ gatewayPort: port, devPlugins });
    browser = await launchBrowser(...flags);
  });
  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  const shop: Shop = {
    get server() {
      return server;
    },
    agent: (options) =>
      useAgent({ ...options, port, env: { TESSERON_STATE_DIR: stateDir, ...options?.env } }),
    async window(options) {
      const context = await browser.newContext(options);
      const faults: string[] = [];
      context.on('weberror', (fault) => faults.push(fault.error().message));
      context.on('console', (message) => {
        // The browser itself logs each dial that finds no gateway.
        const isDial = message.text().startsWith(`WebSocket connection to 'ws://localhost:${port}`);
        const isExpected = isDial || message.text().includes('This gateway remembers no app');
        if (/error|warning/.test(message.type()) && !isExpected) faults.push(message.text());
      });
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });
      return context;
    },
    async open(window) {
      const tab = new ShopTab(await (window ?? (await shop.window())).newPage());
      await tab.page.goto(server.url);
      return tab;
    },
    async pair(options) {
      const [agent, tab] = await Promise.all([shop.agent(options), shop.open()]);
      expect((await agent.claim(await tab.code())).value).toMatchObject({ app_id: 'shop' });
      if (options !== FORGETFUL) await tab.page.getByText('Disconnect and forget').waitFor();
      return { agent, tab, page: tab.page };
    },
  };
  return shop;
}
