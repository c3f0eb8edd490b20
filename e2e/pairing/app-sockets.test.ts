import { describe, expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../packages/mcp/src/helpers/log.js';
import { NO_AGENT_YET } from '../../packages/mcp/src/protocol/app-sockets.js';
import { settingsFromOptions } from '../../packages/mcp/src/settings/resolve.js';
import { dialLink } from '../../packages/mcp/src/sockets/link/dial.js';
import { joinOver } from '../../packages/mcp/src/sockets/link/guest.js';
import { ownPort } from '../../packages/mcp/src/sockets/port-owner.js';
import { TrustFiles } from '../../packages/mcp/src/trust/trust-files.js';
import { STATE_DIR } from '../support/gateway-process.js';
import { helloRaw, roundTrip, useRawApp } from './support/raw.js';

/** Every form of `AppSockets`. A new one passes the same suite. */
const FORMS = {
  'in process': async ({ router }, registration, listener) =>
    router.addAgent(registration, listener),
  linked: async ({ router, port }, registration, listener) => {
    const settings = { ...router.settings, port };
    return joinOver(await dialLink(settings), registration, listener, settings);
  },
};

describe.each(Object.entries(FORMS))('app sockets, %s', (_form, join) => {
  async function open() {
    const settings = settingsFromOptions({
      port: 0,
      stateDir: STATE_DIR,
      maxBacklogBytes: 100_000,
    });
    const log = createLogger('silent');
    const held = await ownPort(settings, log, new TrustFiles(settings, log.warn));
    onTestFinished(() => held.close());
    const url = `ws://127.0.0.1:${held.port}`;

    async function addAgent(registration = {}) {
      const events = [];
      const names = ['paired', 'resuming', 'received', 'congested', 'dropped'];
      const listener = Object.fromEntries(
        names.map((name) => [name, (...args) => events.push([name, ...args])]),
      );
      const blank = { ...NO_AGENT_YET, pid: 1, allowOrigin: [], autoClaim: [], sessionIds: [] };
      const sockets = await join(held, { ...blank, ...registration }, listener);
      /** Resolves once all that was asked of the sockets has been done. */
      const settle = () => sockets.claim('');
      const last = (name) => events.findLast(([each]) => each === name);
      const pair = async (hello) => {
        const { app, welcome } = await helloRaw(url, hello);
        await sockets.claim(welcome.claimCode);
        return { app, welcome, socketId: last('paired')[1] };
      };
      await settle();
      return { sockets, events, last, pair, settle };
    }
    return { url, addAgent, ...(await addAgent()) };
  }

  test('a claim hands over the app before it resolves, and only once', async () => {
    const { url, sockets, events } = await open();
    const { sessionId, resumeToken, claimCode } = (await helloRaw(url)).welcome;
    expect(await sockets.claim(claimCode)).toEqual({ status: 'paired', sessionId });
    const manifest = { actions: [{ name: 'act' }], resources: [], prompts: [] };
    const claimed = { sessionId, app: { id: 'raw' }, manifest, tokens: { current: resumeToken } };
    expect(events).toMatchObject([
      ['paired', expect.any(Number), { ...claimed, automatic: false }],
    ]);
    expect(await sockets.claim(claimCode)).toEqual({ status: 'unknown' });
  });

  test('frames pass both ways unchanged and in order, and a drop comes after them', async () => {
    const { sockets, events, last, pair } = await open();
    const { app, socketId } = await pair();
    const frames = ['{ "a" : 1 }', `"${'é😀'.repeat(100_000)}"`, '"last"'];
    const arrived = [];
    app.socket.on('message', (data) => arrived.push(`${data}`));
    for (const [index, frame] of frames.entries()) {
      sockets.send(socketId, frame);
      await expect.poll(() => arrived).toHaveLength(index + 1);
    }
    expect(arrived).toEqual(frames);

    for (const frame of ['not JSON', '', ...frames]) app.socket.send(frame);
    app.socket.close();
    await expect.poll(() => last('dropped')).toBeDefined();
    expect(events.filter(([name]) => name !== 'congested').slice(1)).toEqual([
      ...['not JSON', '', ...frames].map((frame) => ['received', socketId, frame]),
      ['dropped', socketId, ''],
    ]);
  });

  test("an agent can do nothing to another's socket", async () => {
    const { sockets, pair, addAgent } = await open();
    const { app, socketId } = await pair();
    const other = await addAgent();
    other.sockets.send(socketId, '{"method":"forged"}');
    other.sockets.close(socketId, 'Forged.');
    other.sockets.setPaused(true);
    await other.settle();
    other.sockets.leave();
    sockets.send(socketId, '{"method":"real"}');
    expect((await app.next(({ method }) => method)).method).toBe('real');
    expect(other.events).toEqual([]);
  });

  test("a resume is put to the pairing's agent, and the welcome precedes its frames", async () => {
    const { url, events, addAgent } = await open();
    const { sockets, last } = await addAgent({ sessionIds: ['kept'] });
    const app = await useRawApp(url);
    const attempt = async (resumeToken, respond) => {
      const reply = app.resume({ sessionId: 'kept', resumeToken });
      await expect.poll(() => last('resuming')?.[2].resumeToken).toBe(resumeToken);
      respond(last('resuming')[1]);
      return reply;
    };
    const refused = await attempt('wrong', (socketId) => sockets.answerResume(socketId, 'No.'));
    expect(refused.error).toEqual({ code: -32011, message: 'No.' });
    const welcomed = await attempt('right', (socketId) => {
      sockets.answerResume(socketId, { sessionId: 'kept' });
      sockets.send(socketId, '{"method":"first"}');
    });
    const first = await app.next('first');
    expect(app.frames).toEqual([refused, welcomed, first]);
    expect(events).toEqual([]);
  });

  test('a socket that closes while its agent decides is reported as dropped', async () => {
    const { url, addAgent } = await open();
    const { sockets, last } = await addAgent({ sessionIds: ['kept'] });
    const app = await useRawApp(url);
    void app.resume({ sessionId: 'kept', resumeToken: 'token' });
    await roundTrip(app);
    await app.drop();
    await expect.poll(() => last('resuming')).toBeDefined();
    const [, socketId] = last('resuming');
    sockets.answerResume(socketId, { sessionId: 'kept' });
    await expect.poll(() => last('dropped')?.[1]).toBe(socketId);
  });

  test('close closes the socket, and after forget its resumes no longer come', async () => {
    const { url, sockets, last, pair, settle } = await open();
    const { app, socketId, welcome } = await pair();
    sockets.close(socketId, 'Enough.');
    sockets.forget(welcome.sessionId);
    await settle();
    expect((await app.closed).reason).toBe('Enough.');
    expect(last('dropped')).toEqual(['dropped', socketId, 'Enough.']);
    const again = await useRawApp(url);
    void again.resume(welcome);
    await roundTrip(again);
    await settle();
    expect(last('resuming')).toBeUndefined();
  });

  test("the first agent's description is in each welcome", async () => {
    const { url, sockets, settle } = await open();
    const capabilities = { ...NO_AGENT_YET.capabilities, sampling: true };
    sockets.describe({ agent: { id: 'editor', name: 'Editor' }, capabilities });
    await settle();
    expect((await helloRaw(url)).welcome).toMatchObject({ agent: { id: 'pending' }, capabilities });
  });

  test('a pause holds frames back, from apps claimed during it too, and loses none', async () => {
    const { url, sockets, last, pair, settle } = await open();
    sockets.setPaused(true);
    const { app, socketId } = await pair();
    app.socket.send('held');
    await helloRaw(url);
    await settle();
    expect(last('received')).toBeUndefined();
    sockets.setPaused(false);
    await expect.poll(() => last('received')).toEqual(['received', socketId, 'held']);
  });

  test('a flood is handed over a little at a time, so that other apps get their turn', async () => {
    const { events, pair } = await open();
    const { socket } = (await pair()).app;
    socket._socket.cork();
    for (let frame = 0; frame < 5000; frame++) socket.send('x'.repeat(1000));
    socket._socket.uncork();
    let mostInOneTurn = 0;
    while (events.length <= 5000) {
      const before = events.length;
      await new Promise(setImmediate);
      mostInOneTurn = Math.max(mostInOneTurn, events.length - before);
    }
    expect(mostInOneTurn).toBeLessThan(400);
  });

  test('an app that stops reading is reported, and so is its recovery', async () => {
    const { sockets, last, pair, settle } = await open();
    const { app, socketId } = await pair();
    app.socket.pause();
    const frame = JSON.stringify('x'.repeat(50_000));
    while (!last('congested')) {
      sockets.send(socketId, frame);
      await settle();
      await new Promise(setImmediate);
    }
    expect(last('congested')).toEqual(['congested', socketId, true]);
    app.socket.resume();
    await expect.poll(() => last('congested')).toEqual(['congested', socketId, false]);
  });

  test('after leave its apps are told, paused or not, and may say hello again', async () => {
    const { sockets, pair } = await open();
    const { app, welcome } = await pair({ renews: true });
    sockets.setPaused(true);
    sockets.leave();
    await app.next('tesseron/released');
    const { result } = await app.hello();
    expect(result.claimCode).toBeDefined();
    expect(result.sessionId).not.toBe(welcome.sessionId);
  });
});
