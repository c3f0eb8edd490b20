import { expect, test } from 'vitest';
import { useShop } from './support/shop-tab.js';
import { pairAndWatch } from './support/watched-shop.js';

/** Changes to the shop's source, by file, which the server applies as if they had been saved. */
const edits = new Map<string, (code: string) => string>();
const editor = {
  name: 'edits',
  enforce: 'pre' as const,
  transform: (code, id) => edits.get(id.split('/src/')[1])?.(code),
};
const shop = useShop({ devPlugins: [editor] });

test('a hot update changes handlers and remounts the app on the same sockets', async () => {
  const { agent, tab, page, expectUnbroken } = await pairAndWatch(shop);
  const { client } = shop.server.vite.environments;
  async function save(file, edit) {
    edits.set(file, edit);
    await client.reloadModule(await client.moduleGraph.getModuleByUrl(`/src/${file}`));
  }

  await save('agent/use-cart-actions.ts', (code) => code.replace('Read the cart', 'Edited'));
  const advice = async () => (await agent.call('shop__removeFromCart', { sku: 'mug' })).text;
  await expect.poll(advice).toContain('Edited');

  const header = await page.getByRole('banner').elementHandle();
  // One more hook, which React can apply only by mounting the component again.
  await save('app.tsx', (code) => code.replace('const shop =', 'useShop(); const shop ='));
  await expect.poll(() => header.evaluate((element) => element.isConnected)).toBe(false);
  await expectUnbroken();
  // The one that was claimed, and the one that watches for agents.
  expect(tab.sockets).toHaveLength(2);
});
