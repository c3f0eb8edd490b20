import type { ServerTesseronClient } from '@tesseron/server';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from './browser.js';
import { buttonOf } from './control.js';
import { GatewayProcess } from './gateway-process.js';
import { freePort } from './ports.js';

export interface Served {
  gateway: GatewayProcess;
  /** As printed, with the token. */
  link: string;
  /** What apps dial. */
  url: string;
  /** Starts another gateway on the same ports. */
  again(...args: string[]): Promise<Served>;
}

export async function useServe(...args: string[]): Promise<Served> {
  const [port, httpPort] = [await freePort(), await freePort()];
  const ports = ['--port', `${port}`, '--http-port', `${httpPort}`];
  const again = async (...more: string[]): Promise<Served> => {
    const gateway = new GatewayProcess(['serve', ...ports, ...more]);
    onTestFinished(() => gateway.stop());
    const link = await gateway.printed(/Inspector: (\S+)\n/);
    return { gateway, link, url: `ws://127.0.0.1:${port}`, again };
  };
  return again(...args);
}

/** The inspector, driven as a person would. */
export class Inspector {
  constructor(
    readonly page: Page,
    readonly served: Served,
  ) {}

  /** The newest call. */
  get card(): Locator {
    return this.page.getByRole('region', { name: 'Activity' }).getByRole('article').first();
  }

  get watching(): Locator {
    return this.page.getByRole('region', { name: 'Watching' });
  }

  async pair(app: ServerTesseronClient): Promise<void> {
    const { claimCode = '' } = await app.connect(this.served.url);
    await this.field('Claim code').fill(claimCode);
    await this.page.keyboard.press('Enter');
    await expect.poll(() => app.getState().agent).toBeDefined();
  }

  link(name: string): Locator {
    return this.page.getByRole('navigation').getByTitle(name, { exact: true });
  }

  async choose(name: string): Promise<void> {
    await this.link(name).click();
    await this.heading(name).waitFor();
  }

  heading(name: string): Locator {
    return this.page.getByRole('heading', { level: 1, name, exact: true });
  }

  field(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  press(name: string): Promise<void> {
    return buttonOf(this.page, name).first().click();
  }

  async run(action: string): Promise<void> {
    await this.choose(action);
    await this.press('Run');
  }

  /** Waits for the newest call to end in that way, and gives the text of its result. */
  async result(outcome = 'Done'): Promise<string> {
    await this.card.locator('.result').waitFor({ state: 'attached' });
    const text = (await this.card.locator('.result').textContent()) ?? '';
    expect(await this.card.locator('.state').textContent(), text).toBe(outcome);
    return text;
  }

  async value(): Promise<unknown> {
    return JSON.parse(await this.result());
  }

  status(text: string): Promise<void> {
    return this.page.getByRole('status').getByText(text, { exact: true }).waitFor();
  }
}

export interface InspectorOptions extends BrowserContextOptions {
  args?: string[];
  /** Changes the printed link before it is opened. */
  link?: (printed: string) => string;
  before?: () => void;
}

/** A test fails if the page breaks its policy, leaves an error uncaught or reaches another host. */
export function useInspector(): (options?: InspectorOptions) => Promise<Inspector> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  return async ({ args = [], link = (printed) => printed, before, ...options } = {}) => {
    const served = await useServe(...args);
    const viewport = { width: 1360, height: 850 };
    const context = await browser.newContext({ viewport, reducedMotion: 'reduce', ...options });
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', ({ message }) => faults.push(message));
    page.on('console', (line) => /Security Policy/.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(served.link).origin) faults.push(origin);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    if (before) await context.addInitScript(before);
    await page.goto(link(served.link));
    return new Inspector(page, served);
  };
}
