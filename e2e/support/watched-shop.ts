import { expect } from 'vitest';
import type { AgentOptions } from './agent.js';
import { statusOf } from './control.js';
import type { Shop } from './shop-tab.js';

const CART = 'tesseron://shop/cart';
export const PAIRED = 'Connected to test-client';

const listChanges = (agent) =>
  ['tools', 'resources', 'prompts'].flatMap((list) => agent.heard(`${list}/list_changed`)).length;

/** Pairs and subscribes. `expectUnbroken` then checks that the agent has noticed nothing. */
export async function pairAndWatch(shop: Shop, options?: AgentOptions) {
  const paired = await shop.pair(options);
  const { agent, tab } = paired;
  await agent.subscribe(CART);
  await expect.poll(() => listChanges(agent)).toBe(3);

  async function expectUnbroken() {
    await expect.poll(() => statusOf(tab.page)).toBe(PAIRED);
    await agent.read('shop', 'cart');
    const updates = agent.heard('resources/updated').length;
    expect((await agent.call('shop__addToCart', { sku: 'vase' })).isError).toBeFalsy();
    await expect.poll(() => agent.heard('resources/updated').length).toBeGreaterThan(updates);
    expect([tab.codes.size, listChanges(agent)]).toEqual([1, 3]);
  }
  return { ...paired, expectUnbroken };
}
