import { TesseronErrorCode } from '@tesseron/server';
import { expect, test } from 'vitest';
import { liveResource } from './samples.js';
import { inEveryClient } from './stage.js';

// Longer than a test may take, so a wait that returns did not reach its deadline.
const FOREVER = 500_000;

inEveryClient({}, (stage) => {
  const read = (waitMs, options) => stage.agent.read('shop', 'cart', { wait_ms: waitMs }, options);
  const texts = ({ content }) => content.map(({ text }) => text);
  const NO_CHANGE = expect.stringMatching(/no change/i);

  test('a wait returns at the next change, and leaves nothing running', async () => {
    const cart = liveResource(stage.app, 'cart', []);
    await stage.pair();
    const waiting = read(FOREVER);
    await expect.poll(() => cart.reads).toBe(1);
    cart.set([]);
    await expect.poll(() => cart.reads).toBe(2);
    cart.set(['mug']);
    expect(texts(await waiting)).toEqual(['["mug"]']);
    await expect.poll(() => cart.subscriptions).toBe(0);
  });

  test('it returns at once if the value changed since the last read, of either kind', async () => {
    const cart = liveResource(stage.app, 'cart', 1);
    await stage.pair();
    await read();
    cart.set(2);
    expect(texts(await read(FOREVER))).toEqual(['2']);
    cart.set(3);
    await stage.agent.client.readResource({ uri: 'tesseron://shop/cart' });
    cart.set(2);
    expect(texts(await read(FOREVER))).toEqual(['2']);
  });

  test('at the deadline it gives the current value, and says so', async () => {
    liveResource(stage.app, 'cart', ['mug']);
    await stage.pair();
    const reply = await read('30');
    expect(texts(reply)).toEqual(['["mug"]', NO_CHANGE]);
    expect(reply.isError).toBeFalsy();
  });

  test('a resource that sends no updates can be waited on too', async () => {
    const values = ['old', 'old', 'new'];
    stage.app.resource('cart').read(() => values.shift());
    await stage.pair();
    await read();
    expect(texts(await read(FOREVER))).toEqual(['new']);
  });

  test('a resource with no reader gives each value that it pushes, once', async () => {
    const emitters = [];
    stage.app.resource('cart').subscribe((emit) => void emitters.push(emit));
    await stage.pair();
    const waiting = read(FOREVER);
    await expect.poll(() => emitters).toHaveLength(1);
    emitters[0]('pushed');
    expect(texts(await waiting)).toEqual(['pushed']);
    expect(texts(await read(30))).toEqual(['pushed', NO_CHANGE]);
  });

  test('a cancelled wait leaves nothing running', async () => {
    const cart = liveResource(stage.app, 'cart', []);
    await stage.pair();
    const controller = new AbortController();
    const waiting = read(FOREVER, { signal: controller.signal });
    await expect.poll(() => cart.reads).toBe(1);
    controller.abort();
    await expect(waiting).rejects.toThrow();
    await expect.poll(() => cart.subscriptions).toBe(0);
  });

  test.each([
    ['its app goes', (app) => app.disconnect(), TesseronErrorCode.TransportClosed],
    ['its resource goes', (app) => app.removeResource('cart'), TesseronErrorCode.ActionNotFound],
  ])('a wait fails when %s', async (_when, leave, code) => {
    const cart = liveResource(stage.app, 'cart', []);
    await stage.pair();
    const waiting = read(FOREVER);
    await expect.poll(() => cart.reads).toBe(1);
    await leave(stage.app);
    expect((await waiting).code).toBe(code);
  });
});
