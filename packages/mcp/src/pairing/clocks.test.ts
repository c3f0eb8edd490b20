import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createLogger } from '../helpers/log.js';
import { settingsFromOptions } from '../settings/resolve.js';
import { Handles } from './handles.js';
import { BY_CLAIM_CODE } from './pairing-advice.js';
import { Pairings } from './pairings.js';

// The default waits, on a fake clock. The tests with real sockets shorten them.

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const SOCKET = 1;
const SECOND = 1000;
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

function pairApp({ answersPings = false, timeoutMs = undefined } = {}) {
  const ignore = () => {};
  const events = { paired: ignore, changed: ignore, logged: ignore, urlCompleted: ignore };
  const pairings = new Pairings(
    new Handles(BY_CLAIM_CODE),
    settingsFromOptions({}),
    createLogger('silent'),
    events,
  );
  const frames = [];
  const say = (message) =>
    pairings.received(SOCKET, JSON.stringify({ jsonrpc: '2.0', ...message }));
  const send = (_line, frame) => {
    const { id, method, params } = JSON.parse(frame);
    frames.push({ id, method, params });
    if (answersPings && method === 'tesseron/ping') setTimeout(say, 1, { id, result: null });
  };
  pairings.attach({ send, forget: ignore, setPaused: ignore });
  const manifest = {
    actions: [{ name: 'act', timeoutMs }],
    resources: [{ name: 'act' }],
    prompts: [],
  };
  pairings.paired(SOCKET, { sessionId: 'id', app: { id: 'shop' }, manifest, tokens: {} });
  const pairing = pairings.withSession('id');

  /** The result holds the failure, once there is one. */
  const request = (list = 'actions') => {
    const outcome = { error: undefined };
    const listener = list === 'actions' ? {} : undefined;
    pairing
      .request({ list, name: 'act', method: list, params: {}, listener })
      .result.catch((error) => {
        outcome.error = error.message;
      });
    return outcome;
  };
  return { pairings, pairing, frames, request, say };
}

async function expectToFailAt(ms, outcome, text) {
  await pass(ms - 1);
  expect(outcome.error).toBeUndefined();
  await pass(1);
  expect(outcome.error).toContain(text);
}

test('a call to a silent app fails after 15 s, with a ping every 5 s', async () => {
  const { request, frames } = pairApp();
  await expectToFailAt(15 * SECOND, request(), 'bring the tab forward');
  expect(frames.filter(({ method }) => method === 'tesseron/ping')).toHaveLength(2);
  await pass(10 * SECOND);
  expect(vi.getTimerCount()).toBe(0);
});

test('an app with no calls is not pinged, and has no timer', async () => {
  const { request, frames, say } = pairApp();
  request();
  say({ id: frames.at(-1).id, result: {} });
  await pass(5 * SECOND);
  expect(frames.at(-1).method).toBe('actions');
  expect(vi.getTimerCount()).toBe(0);
});

test("an app that answers pings and never the call is given up just after the action's timeout", async () => {
  const { request } = pairApp({ answersPings: true, timeoutMs: 600 * SECOND });
  await expectToFailAt(615 * SECOND, request(), 'timed out after 600000 ms');
});

test('that clock stops while the page asks a person, but not for ever', async () => {
  const { request, frames, say } = pairApp({ answersPings: true });
  const outcome = request();
  say({ method: 'actions/asking', params: { ...frames.at(-1).params, asking: true } });
  await expectToFailAt(615 * SECOND, outcome, 'timed out');
});

test('silence does not count while the gateway itself is not reading', async () => {
  const { pairings, request } = pairApp();
  const outcome = request();
  pairings.setPaused(true);
  await pass(600 * SECOND);
  pairings.setPaused(false);
  await expectToFailAt(15 * SECOND, outcome, 'not responding');
});

test('a read has 30 s', async () => {
  const { request } = pairApp({ answersPings: true });
  await expectToFailAt(30 * SECOND, request('resources'), '--read-ms');
});

test('a call waits 10 s for an absent app, whose pairing lasts 4 h and leaves no timer', async () => {
  const { pairings, pairing, request } = pairApp();
  pairings.dropped(SOCKET, '');
  await expectToFailAt(10 * SECOND, request(), 'not connected');
  expect(pairing.isListed).toBe(false);
  await pass((4 * 3600 - 10) * SECOND - 1);
  expect(pairings.registration().sessionIds).toEqual(['id']);
  await pass(1);
  expect(pairings.registration().sessionIds).toEqual([]);
  expect(vi.getTimerCount()).toBe(0);
});

test.each([[[]], [[{ name: 'act', timeoutMs: 1000 }]]])(
  'a call keeps its timeout when the list of actions becomes %j',
  async (actions) => {
    const { request, say } = pairApp({ answersPings: true, timeoutMs: 600 * SECOND });
    const outcome = request();
    say({ method: 'actions/list_changed', params: { actions } });
    await expectToFailAt(615 * SECOND, outcome, 'timed out after 600000 ms');
  },
);
