import { expect, test } from 'vitest';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { callThrough, named, pairRaw, resumeRaw, roundTrip, sent } from './support/raw.js';

const SHOP = named('shop');

test('further live instances are numbered, and each keeps its name to the end', async () => {
  const agent = await useEmbeddedAgent();
  const [first, second, third] = [
    await pairRaw(agent, SHOP),
    await pairRaw(agent, SHOP),
    await pairRaw(agent, SHOP),
  ];
  expect([first.handle, second.handle, third.handle]).toEqual(['shop', 'shop_2', 'shop_3']);
  expect(await callThrough(agent, first.app, 'shop__act')).toBe('done');

  first.app.send({ method: 'tesseron/goodbye' });
  await first.app.closed;
  await second.app.drop();
  const { app } = await resumeRaw(agent.url, second.welcome, SHOP);
  expect(await callThrough(agent, app, 'shop_2__act')).toBe('done');
  expect(await callThrough(agent, third.app, 'shop_3__act')).toBe('done');
});

test('each agent numbers its own instances', async () => {
  const one = await useEmbeddedAgent();
  const other = await useEmbeddedAgent({ port: one.port });
  expect((await pairRaw(one, SHOP)).handle).toBe('shop');
  expect((await pairRaw(other, SHOP)).handle).toBe('shop');
});

test('a new claim takes the name of an instance that is away, but not its waiting calls', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 600_000 });
  const old = await pairRaw(agent, SHOP);
  await old.app.drop();
  const waiting = agent.call('shop__act');
  const { app, handle } = await pairRaw(agent, SHOP);
  expect(handle).toBe('shop');
  expect((await waiting).text).toContain('not delivered');
  await roundTrip(app);
  expect(sent(app, 'actions/invoke')).toEqual([]);

  const returned = await resumeRaw(agent.url, old.welcome, SHOP);
  expect(await callThrough(agent, returned.app, 'shop_2__act')).toBe('done');
  expect(await callThrough(agent, app, 'shop__act')).toBe('done');
});

test('a subscription goes to the instance that takes the name', async () => {
  const agent = await useEmbeddedAgent();
  const offer = { ...SHOP, resources: [{ name: 'cart', description: '', subscribable: true }] };
  await (await pairRaw(agent, offer)).app.drop();
  await agent.subscribe('tesseron://shop/cart');
  const { app } = await pairRaw(agent, offer);
  expect((await app.next('resources/subscribe')).params.name).toBe('cart');
});

test('an app whose id is shop_2 never takes the name of a second shop, even one away', async () => {
  const agent = await useEmbeddedAgent();
  await pairRaw(agent, SHOP);
  const second = await pairRaw(agent, SHOP);
  await second.app.drop();
  expect((await pairRaw(agent, named('shop_2'))).handle).not.toBe('shop_2');
  const { app } = await resumeRaw(agent.url, second.welcome, SHOP);
  expect(await callThrough(agent, app, 'shop_2__act')).toBe('done');
});
