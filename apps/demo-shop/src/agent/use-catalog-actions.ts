import { content, useAction } from '@tesseron/react';
import { z } from 'zod';
import { navigate } from '../router.js';
import { PRODUCTS, type Product, requireProduct } from '../store/catalog.js';
import { closestTo, search } from '../store/search.js';
import { drawPng } from './draw-png.js';

type Summary = Pick<Product, 'sku' | 'name' | 'priceCents'>;

// Every field costs the agent tokens, so a list gives only what it needs to choose.
const summaryOf = ({ sku, name, priceCents }: Product): Summary => ({ sku, name, priceCents });

const BySku = z.object({ sku: z.string() });

const Suggestion = z.object({ sku: z.enum(PRODUCTS.map(({ sku }) => sku)), reason: z.string() });

export function useCatalogActions(): void {
  useAction('searchProducts', {
    description:
      'Search the catalog. An empty query matches all. Returns {products:[{sku,name,priceCents}]}, best first.',
    input: z.object({ query: z.string(), limit: z.int().min(1).max(100).optional() }),
    annotations: { readOnly: true },
    handler: ({ query, limit }) => ({ products: search(query).slice(0, limit).map(summaryOf) }),
  });

  useAction('productPicture', {
    description: 'Get a picture of a product.',
    input: BySku,
    annotations: { readOnly: true },
    handler: async ({ sku }) => content.image(await drawPng(requireProduct(sku))),
  });

  useAction('openProduct', {
    description: "Show the user a product's page, which offers productDetails.",
    input: BySku,
    handler({ sku }, ctx) {
      const { name } = requireProduct(sku);
      ctx.navigate(() => navigate(`/products/${sku}`), { until: 'productDetails' });
      return `Showing ${name}.`;
    },
  });

  useAction('suggestGift', {
    description: 'Suggest one product as a gift.',
    input: z.object({ recipient: z.string().describe('Who it is for, and what they like') }),
    annotations: { readOnly: true },
    async handler({ recipient }, ctx) {
      const catalog = PRODUCTS.map(({ sku, blurb }) => `${sku}: ${blurb}`).join('\n');
      const prompt = `Pick one gift for: ${recipient}\nGive a short reason.\n\n${catalog}`;
      try {
        // The agent's own model answers, so the shop needs no API key.
        const { sku, reason } = await ctx.sample({ prompt, schema: Suggestion, maxTokens: 200 });
        return { ...summaryOf(requireProduct(sku)), reason, chosenBy: 'model' };
      } catch {
        // Many clients cannot sample, a person may refuse, and a model may reply with nonsense.
        const product = closestTo(recipient) ?? requireProduct('candle');
        return { ...summaryOf(product), reason: product.blurb, chosenBy: 'keywords' };
      }
    },
  });
}
