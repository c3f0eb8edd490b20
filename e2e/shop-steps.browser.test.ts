import { expect, test } from 'vitest';
import { buttonOf } from './support/control.js';
import { never } from './support/fixtures.js';
import { useShop } from './support/shop-tab.js';
import { part, resultsBefore, runSteps } from './support/steps.js';

const shop = useShop();

const addFirstFound = (query, step) => [
  { action: 'searchProducts', args: { query }, quiet: true },
  { action: 'addToCart', args: { sku: part(step, 'products.0.sku') } },
];

test('one call searches, adds, and reads a view that it has opened', async () => {
  const { agent, tab } = await shop.pair({ era: 'modern' });
  const { value } = await runSteps(agent, [
    ...addFirstFound('mug', 0),
    ...addFirstFound('teapot', 2),
    { action: 'openProduct', args: { sku: part(2, 'products.0.sku') } },
    { action: 'productDetails' },
  ]);
  expect(value.results.slice(3)).toMatchObject([
    { totalCents: 7600 },
    'Showing Indigo Teapot.',
    { size: '800 ml' },
  ]);
  expect(await tab.cartText()).toMatch(/Stoneware Mug.*Indigo Teapot.*\$76\.00/s);
});

test('Stop in the page ends the steps, and the agent learns which ran', async () => {
  const { agent, tab, page } = await shop.pair({ onElicit: never });
  const call = runSteps(agent, [
    ...addFirstFound('mug', 0),
    { action: 'checkout' },
    ...addFirstFound('teapot', 3),
  ]);
  await buttonOf(page, 'Stop checkout').click();
  const reply = await call;
  expect(reply.text).toMatch(/Steps 3 to 4 did not run\.\nThe user stopped "checkout"/);
  expect(resultsBefore(reply)).toMatchObject([null, { totalCents: 2400 }]);
  expect(tab.invokes.map(({ name }) => name)).toEqual(['searchProducts', 'addToCart', 'checkout']);
});
