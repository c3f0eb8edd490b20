import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { build } from 'esbuild';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from './browser.js';

const SDK = `
  import * as web from '@tesseron/web';
  import * as ui from '@tesseron/web/ui';
  import * as webmcp from '@tesseron/web/webmcp';
  import * as testing from '@tesseron/core/testing';
  import { z } from 'zod';
  z.config({ jitless: true });
  Object.assign(window, web, ui, webmcp, testing, { z });
`;

/** The same, with `renderRadixApp()` and `renderConnectionApp()`. */
const SDK_WITH_REACT = `${SDK} import './e2e/support/radix-app.js'; import './e2e/support/connection-app.js';`;

async function bundle(contents: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    define: { 'process.env.NODE_ENV': '"production"' },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

const HTML = `<!doctype html><html lang="en"><title>Notes</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<main><h1>Notes</h1><button id="own">New note</button><div id="slot"></div></main>
<script type="module" src="/sdk.js"></script>`;

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "frame-src 'self'",
  'connect-src ws://localhost:* ws://127.0.0.1:*',
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

/** The browser resolves this name to the test's own server, which gives a page a public origin. */
const PUBLIC_HOST = 'notes.test';
/** Another name for the same servers, which the browser does not take for a secure context. */
const PLAIN_HOST = 'plain.test';

const portOf = (server: Server): number => (server.address() as AddressInfo).port;

export interface PageOptions extends BrowserContextOptions {
  isPublic?: boolean;
  /** Opens it over plain http, under a name that is not local. */
  isPlain?: boolean;
  withReact?: boolean;
  /** Runs in the page before anything else. */
  before?: () => void;
}

export interface SdkPages {
  publicOrigin(): string;
  /** The page's script, for a page that a test makes itself. */
  script(): string;
  open(options?: PageOptions): Promise<Page>;
}

/**
 * Serves an empty page whose globals are the SDK's exports and zod's `z`. Its policy is strict, and
 * a test fails if the page breaks that policy or leaves an error uncaught.
 */
export function useSdkPages(...flags: string[]): SdkPages {
  let browser: Browser;
  let script: string;
  const serve: RequestListener = (request, response) => {
    const isScript = request.url === '/sdk.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.setHeader('content-security-policy', POLICY);
    response.end(isScript ? script : HTML);
  };
  const [local, remote] = [createServer(serve), createServer(serve)];
  const publicOrigin = (): string => `http://${PUBLIC_HOST}:${portOf(remote)}`;

  beforeAll(async () => {
    script = await bundle(SDK);
    for (const server of [local, remote]) await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchBrowser(
      `--host-resolver-rules=MAP ${PUBLIC_HOST} 127.0.0.1, MAP ${PLAIN_HOST} 127.0.0.1`,
      `--ip-address-space-overrides=127.0.0.1:${portOf(remote)}=public`,
      // As https would, which the clipboard and the local network permission need.
      `--unsafely-treat-insecure-origin-as-secure=${publicOrigin()}`,
      '--no-proxy-server',
      ...flags,
    );
  });
  afterAll(async () => {
    await browser?.close();
    local.close();
    remote.close();
  });

  return {
    publicOrigin,
    script: () => script,
    async open({ isPublic, isPlain, withReact, before, ...options } = {}) {
      const context = await browser.newContext(options);
      const page = await context.newPage();
      const faults: string[] = [];
      page.on('pageerror', (error) => faults.push(error.message));
      await page.addInitScript(() =>
        addEventListener('securitypolicyviolation', ({ sample, violatedDirective }) => {
          // A page that waits for a gateway tries its worker once, and does without.
          if (sample.startsWith('SharedWorker constructor') && !window.hasTriedWorker) {
            window.hasTriedWorker = true;
          } else reportError(Error(`Policy violated: ${violatedDirective}`));
        }),
      );
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });
      if (withReact) {
        const body = await bundle(SDK_WITH_REACT);
        await page.route('**/sdk.js', (route) =>
          route.fulfill({ body, contentType: 'text/javascript' }),
        );
      }
      if (before) await page.addInitScript(before);
      const url = new URL(isPublic ? publicOrigin() : `http://127.0.0.1:${portOf(local)}`);
      if (isPlain) url.hostname = PLAIN_HOST;
      await page.goto(url.href);
      return page;
    },
  };
}
