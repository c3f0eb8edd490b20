import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { MountOptions } from '@tesseron/web/ui';
import { build } from 'esbuild';
import type { Browser, BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { Consent, invite } from './control.js';
import type { Tokens } from './login.js';
import type { Site } from './site.js';

const HTML = `<!doctype html><html lang="en"><title>Notes</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<main><h1>Notes</h1><input aria-label="Note"><dialog aria-label="Settings"><button>Save</button></dialog></main>
<script type="module" src="/notes-app.js"></script>`;

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src ws://127.0.0.1:*; frame-src http://127.0.0.1:*; require-trusted-types-for 'script'";

/** The browser resolves this name to the test's own server. */
const PUBLIC_HOST = 'notes.test';

/** `hasSignIn` gives the control a `userToken`, which reads `token` from the page's storage. */
type Options = MountOptions & { hasSignIn?: boolean };

/** An app with the control, split as a bundler splits it, under a strict policy. */
export class NotesPages {
  origin = '';
  #browser!: Browser;
  #scripts = new Map<string, string>();
  readonly #server = createServer(({ url = '' }, response) => {
    const script = this.#scripts.get(basename(url));
    response.setHeader('content-type', `text/${script ? 'javascript' : 'html'}; charset=utf-8`);
    response.setHeader('content-security-policy', POLICY).end(script ?? HTML);
  });

  /** Shared by the tests of a file. */
  constructor(private readonly site: Site) {
    beforeAll(() => this.#start());
    afterAll(async () => {
      await this.#browser?.close();
      this.#server.close();
    });
  }

  get publicOrigin(): string {
    return this.origin.replace('127.0.0.1', PUBLIC_HOST);
  }

  /** A browser of its own. The test fails if any of its pages leaves an error uncaught. */
  async useBrowser(options: Options = {}, device: BrowserContextOptions = {}) {
    const context = await this.#browser.newContext(device);
    const faults: string[] = [];
    context.on('weberror', (fault) => faults.push(fault.error().message));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const url = this.site.node().appsUrl;
    await context.addInitScript(`window.options = ${JSON.stringify({ url, ...options })}`);
    return context;
  }

  async open(context?: BrowserContext, path = '/'): Promise<Page> {
    const page = await (context ?? (await this.useBrowser())).newPage();
    await page.goto(new URL(path, this.origin).href);
    return page;
  }

  async signedIn(token: string, options: Options = {}): Promise<BrowserContext> {
    const origins = [{ origin: this.origin, localStorage: [{ name: 'token', value: token }] }];
    const storageState = { cookies: [], origins };
    return this.useBrowser({ ...options, hasSignIn: true }, { storageState });
  }

  consent(tab: Page, name?: string): Promise<Consent> {
    return Consent.open(tab, this.site.login(), this.site.publicUrl, name);
  }

  async approve(tab: Page, name?: string, button?: string): Promise<Tokens> {
    const code = await invite(tab, button);
    const consent = await this.consent(tab, name);
    await consent.enter(code);
    return consent.allowIn(tab);
  }

  async #start(): Promise<void> {
    const { outputFiles } = await build({
      entryPoints: [fileURLToPath(new URL('notes-app.js', import.meta.url))],
      outdir: 'page',
      bundle: true,
      splitting: true,
      format: 'esm',
      write: false,
    });
    this.#scripts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.origin = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    const rules = `--host-resolver-rules=MAP ${PUBLIC_HOST} 127.0.0.1`;
    this.#browser = await launchBrowser(rules, '--no-proxy-server');
  }
}
