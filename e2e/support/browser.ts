import { type Browser, type BrowserContext, chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, findChromium } from './find-chromium.js';

/** Switches that Playwright passes by default, and that hide what a person's browser does to a page. */
const UNREAL_SWITCHES = [
  '--allow-pre-commit-input',
  '--disable-back-forward-cache',
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-hang-monitor',
  '--disable-ipc-flooding-protection',
  '--disable-popup-blocking',
  '--disable-prompt-on-repost',
  '--disable-renderer-backgrounding',
];

/** For files named `*.browser.test.ts`, which are left out where there is no browser. */
export function launchBrowser(...flags: string[]): Promise<Browser> {
  return chromium.launch({
    executablePath: findChromium(),
    ignoreDefaultArgs: UNREAL_SWITCHES,
    args: [...CHROMIUM_FLAGS, ...flags],
  });
}

/** A browser that keeps its storage in a folder, as a person's does. */
export function launchWithProfile(folder: string): Promise<BrowserContext> {
  return chromium.launchPersistentContext(folder, {
    executablePath: findChromium(),
    ignoreDefaultArgs: UNREAL_SWITCHES,
    args: CHROMIUM_FLAGS,
  });
}
