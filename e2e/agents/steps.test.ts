import { ServerTesseronClient } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { part, STEPS_TOOL } from '../support/steps.js';
import { inEachAgent } from './harness/each-agent.js';

inEachAgent({ transports: ['stdio'] }, (run) => {
  const added: string[] = [];
  const search = { action: 'store__search', args: { query: 'mug' }, quiet: true };
  const add = (path) => ({ action: 'store__add', args: { sku: part(0, path) } });

  test('is told how steps refer to results, and which fields those have', async () => {
    const app = new ServerTesseronClient().app({ id: 'store', name: 'Store' });
    app
      .action('search')
      .input(z.object({ query: z.string() }))
      .output(z.object({ products: z.array(z.object({ sku: z.string() })) }))
      .handler(({ query }) => ({ products: [{ sku: `${query}-1` }] }));
    app
      .action('add')
      .input(z.object({ sku: z.string() }))
      .handler(({ sku }) => added.push(sku));
    expect(await run.claim(app)).toContain('Returns {products:[{sku}]}');
    expect(await run.driver.describe(run.conversation.model, STEPS_TOOL)).toContain('$step');
  });

  test('runs steps in one call', async () => {
    const shown = await run.conversation.call(STEPS_TOOL, {
      steps: [search, add('products.0.sku')],
    });
    expect([JSON.parse(shown), added]).toEqual([{ results: [null, 1] }, ['mug-1']]);
  });

  test('learns which steps ran before a failure, and their results', async () => {
    const steps = [search, add('products.0.sku'), add('products.0.id')];
    const shown = await run.conversation.call(STEPS_TOOL, { steps });
    expect(shown).toMatch(/Steps 0 to 1 ran.*has "sku"/s);
    expect(shown).toContain('{"results":[{"products":[{"sku":"mug-1"}]},2]}');
    expect(added).toHaveLength(2);
  });
});
