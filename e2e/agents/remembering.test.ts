import { setTimeout as delay } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { eventually, memoryStore } from '../remember/home.js';
import { CHOSEN } from './drivers/index.js';
import { Home } from './harness/home.js';
import { labApp } from './harness/lab.js';

vi.setConfig({ testTimeout: 480_000 });

/** By then an app that finds no gateway has long pauses between its tries. */
const BACKED_OFF_MS = 90_000;

/** The app's tool must be in the first list that the model gets from the gateway. */
async function expectOwnToolToWork(conversation) {
  expect(await conversation.tools()).toContain('lab__parse');
  expect(await conversation.call('lab__parse', { json: '7' })).toBe('7');
  await conversation.end();
}

/** The app stays open, while the agent is given one code and exits. */
async function pairOnce(home, onTestFinished) {
  const { app } = labApp();
  onTestFinished(() => app.disconnect());
  const conversation = await home.start();
  const { claimCode: code } = await app.connect(home.url, { remember: memoryStore() });
  await conversation.call('tesseron__claim_session', { code });
  await eventually(() => expect(app.getState().remembered).toHaveLength(1));
  await conversation.end();
  return { app, code };
}

for (const driver of CHOSEN) {
  test.concurrent(`${driver.name} needs one code, for a resumed run and a new one`, async ({
    onTestFinished,
  }) => {
    const home = await Home.create(driver);
    const { code } = await pairOnce(home, onTestFinished);

    const resumed = await home.start({ args: driver.resumeArgs });
    expect((await resumed.model.request()).body).toContain(code);
    await expectOwnToolToWork(resumed);

    await delay(BACKED_OFF_MS);
    await expectOwnToolToWork(await home.start());
  });

  test.concurrent(`${driver.name} with --auto-claim has an app that has long waited`, async ({
    onTestFinished,
  }) => {
    const home = await Home.create(driver, { gatewayFlags: ['--auto-claim', 'lab'] });
    const { app } = labApp();
    onTestFinished(() => app.disconnect());
    const connected = app.connect(home.url, { reconnect: true });
    await delay(BACKED_OFF_MS);
    await Promise.all([connected, home.start().then(expectOwnToolToWork)]);
  });
}

const [first, second] = CHOSEN;
if (second) {
  test.concurrent(`${second.name} pairs by the spare code, beside ${first.name}`, async ({
    onTestFinished,
  }) => {
    const home = await Home.create(first);
    const { app } = await pairOnce(home, onTestFinished);
    const other = await Home.create(second, { sharedWith: home });

    const conversation = await other.start();
    expect(await conversation.tools()).not.toContain('lab__parse');
    await eventually(() => expect(app.getState().spareCode).toBeDefined());
    await conversation.call('tesseron__claim_session', { code: app.getState().spareCode });
    await eventually(() => expect(app.getState().remembered).toHaveLength(2));
    await conversation.end();

    await expectOwnToolToWork(await other.start());
    await expectOwnToolToWork(await home.start());
  });
}
