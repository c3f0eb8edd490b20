import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { watchPortOnDemand } from './port-watch-on-demand.js';

const watch = (expectsAgent = true) => watchPortOnDemand('ws://gateway', () => {}, expectsAgent);

beforeEach(() => {
  vi.stubGlobal('location', { origin: 'https://shop.example' });
});
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test('a visitor loads nothing, and a watch that is stopped while it loads never starts', async () => {
  const stop = vi.fn();
  const watchPort = vi.fn(() => stop);
  const load = vi.fn(() => ({ watchPort }));
  vi.doMock('./port-watch.js', load);
  watch(false);
  await vi.dynamicImportSettled();
  expect(load).not.toHaveBeenCalled();

  watch()();
  await vi.dynamicImportSettled();
  expect(watchPort).not.toHaveBeenCalled();

  const stopWatching = watch();
  await vi.dynamicImportSettled();
  stopWatching();
  expect(stop).toHaveBeenCalledOnce();
});

test('a failed load is said once', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  vi.doMock('./port-watch.js', () => Promise.reject(new Error('Failed to fetch')));
  for (const _attempt of [1, 2]) {
    watch();
    await vi.dynamicImportSettled();
  }
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('did not load'));
});
