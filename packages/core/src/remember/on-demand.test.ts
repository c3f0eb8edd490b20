import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { TesseronClient } from '../client.js';
import { HANDSHAKE_TIMEOUT_MS } from '../protocol/constants.js';
import { FakeGateway, never } from '../testing/fake-gateway.test.helper.js';

const AGENT = { id: 'claude', name: 'Claude' };
const TRUST = { id: 't1', secret: 'secret', forgetToken: 'token', agent: AGENT };
const offline = () => Promise.reject(new Error('Failed to fetch'));

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** An app whose code for remembering arrives as `load` says. */
function setUp(load, trusts = []) {
  const loads = vi.fn(load);
  vi.doMock('./remembered-agents.js', loads);
  const sockets = [];
  const open = () => sockets[sockets.push(new FakeGateway()) - 1];
  const store = {
    record: { version: 1, trusts, forgotten: [] },
    changed: () => {},
    load: () => store.record,
    save: (record) => Object.assign(store, { record }),
    subscribe(listener) {
      store.changed = listener;
      return () => {};
    },
  };
  class Page extends TesseronClient {
    rememberStore = () => store;
    start = (options) => this.dial('ws://gateway', open, { reconnect: true, ...options });
  }
  const page = new Page().app({ id: 'shop', name: 'Shop' });
  page.action('who').handler(() => 'shop');
  onTestFinished(() => page.disconnect({ keep: true }));
  const claim = () => sockets[0].deliver({ method: 'tesseron/claimed', params: { agent: AGENT } });
  return { page, store, sockets, loads, claim };
}

test('an app that does not remember loads nothing', async () => {
  const { page, loads, claim } = setUp(offline);
  await page.start();
  claim();
  await vi.dynamicImportSettled();
  expect(loads).not.toHaveBeenCalled();
});

test('with a trust and no code for it, connect() fails and opens no socket', async () => {
  const { page, store, sockets } = setUp(offline, [TRUST]);
  await expect(page.start()).rejects.toThrow(/remembering did not load.*reload the page/s);
  expect(page.getState().status).toBe('error');
  expect(sockets).toEqual([]);
  expect(store.record.trusts).toEqual([TRUST]);
});

test('without a trust, a failed load costs only the remembering', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { page, sockets, claim } = setUp(offline);
  await page.start({ remember: true });
  claim();
  await expect.poll(() => `${warn.mock.calls}`).toMatch(/Not remembered: .*did not load/);
  expect((await sockets[0].invoke('who')).result.output).toBe('shop');
});

test("another tab's trust closes an unclaimed socket at once", async () => {
  const { page, store, sockets } = setUp(offline);
  await page.start();
  store.save({ ...store.record, trusts: [TRUST] });
  store.changed();
  expect(sockets[0].closed).toBe(true);
  await expect.poll(() => page.getState().status).toBe('error');
  expect(sockets).toHaveLength(1);
});

test('a load that stalls times out, and does not delay forgetting', async () => {
  vi.useFakeTimers();
  const stalled = setUp(never, [TRUST]);
  const failed = expect(stalled.page.start()).rejects.toThrow(/did not load.*timed out/);
  await vi.advanceTimersByTimeAsync(HANDSHAKE_TIMEOUT_MS);
  await failed;
  expect(stalled.sockets).toEqual([]);

  const { page, store } = setUp(never, [TRUST]);
  page.start().catch(() => {});
  void page.disconnect();
  expect(store.record).toMatchObject({ trusts: [], forgotten: [{ id: 't1' }] });
});
