import { expect, test } from 'vitest';
import { liveResource } from './samples.js';
import { inEveryClient } from './stage.js';

const CART = 'tesseron://shop/cart';
const TOTAL = 'tesseron://shop/total';

inEveryClient({}, (stage) => {
  const updated = () => stage.agent.heard('resources/updated').map(({ uri }) => uri);

  test('a subscriber hears of changes to that resource alone, until it unsubscribes', async () => {
    const [cart, total] = ['cart', 'total'].map((name) => liveResource(stage.app, name, 0));
    await stage.pair();
    const unsubscribe = await stage.agent.subscribe(CART);
    total.set(1);
    cart.set(1);
    await expect.poll(updated).toEqual([CART]);
    expect(total.subscriptions).toBe(0);

    await unsubscribe();
    await expect.poll(() => cart.subscriptions).toBe(0);
  });

  test('subscribing twice runs one subscription, and unsubscribing leaves none', async () => {
    const cart = liveResource(stage.app, 'cart', 0);
    await stage.pair();
    const [first, second] = await Promise.all(
      [CART, CART].map((uri) => stage.agent.subscribe(uri)),
    );
    expect(cart.subscriptions).toBe(1);
    await first();
    if (stage.era === 'modern') {
      // There each listen is a stream of its own, and the other still wants updates.
      cart.set(1);
      await expect.poll(updated).toContain(CART);
      await second();
    }
    await expect.poll(() => cart.subscriptions).toBe(0);
  });

  test('each URI of a template is a subscription of its own', async () => {
    const emitters = new Map();
    stage.app
      .resource('order')
      .uri('shop://orders/{id}')
      .subscribe((emit, { id }) => {
        emitters.set(id, emit);
        return () => emitters.delete(id);
      });
    await stage.pair();
    const ends = [
      await stage.agent.subscribe('shop://orders/7'),
      await stage.agent.subscribe('shop://orders/8'),
    ];
    emitters.get('8')('shipped');
    await expect.poll(updated).toEqual(['shop://orders/8']);
    await Promise.all(ends.map((end) => end()));
    await expect.poll(() => emitters.size).toBe(0);
  });

  test('a subscription follows a resource that is removed and registered again', async () => {
    liveResource(stage.app, 'cart', 0);
    await stage.pair();
    const unsubscribe = await stage.agent.subscribe(CART);
    stage.app.removeResource('cart');
    await expect.poll(async () => (await stage.agent.read('shop', 'cart')).isError).toBe(true);
    const cart = liveResource(stage.app, 'cart', 1);
    await expect.poll(() => cart.subscriptions).toBe(1);
    await expect.poll(updated).toContain(CART);
    await unsubscribe();
  });

  test('a flood of updates is thinned, its end is announced, and others are not held up', async () => {
    const [cart, total] = ['cart', 'total'].map((name) => liveResource(stage.app, name, 0));
    await stage.pair();
    const ends = [await stage.agent.subscribe(CART), await stage.agent.subscribe(TOTAL)];
    for (let count = 1; count <= 500; count++) cart.set(count);
    total.set(1);
    const heardOf = (uri) => updated().filter((heard) => heard === uri).length;
    await expect.poll(() => heardOf(TOTAL)).toBe(1);
    await expect.poll(() => heardOf(CART)).toBeGreaterThan(20);
    expect(heardOf(CART)).toBeLessThan(200);
    await Promise.all(ends.map((end) => end()));
  });

  test('a subscription that is refused leaves nothing running', async () => {
    const { agent, app } = stage;
    const cart = liveResource(app, 'cart', 0);
    app.resource('total').read(() => 0);
    await stage.pair();
    if (stage.era === 'legacy') {
      await expect(agent.subscribe(TOTAL)).rejects.toThrow('wait_ms');
      await expect(agent.subscribe('tesseron://shop/missing')).rejects.toThrow('No paired app');
    } else {
      const malformed = { resourceSubscriptions: [CART, { toString: 1 }] };
      await expect(agent.client.listen(malformed)).rejects.toMatchObject({ code: -32602 });
    }
    await expect.poll(() => cart.subscriptions).toBe(0);
    expect((await agent.read('shop', 'cart')).value).toBe(0);
  });
});
