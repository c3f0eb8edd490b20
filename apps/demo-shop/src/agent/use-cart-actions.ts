import { useAction, useResource } from '@tesseron/react';
import { z } from 'zod';
import {
  formatItemCount,
  MAX_QUANTITY,
  quantityOf,
  totalsOf,
  withQuantity,
} from '../store/cart.js';
import { requireProduct } from '../store/catalog.js';
import type { Shop } from '../store/use-shop.js';

const Quantity = z.int().min(1).max(MAX_QUANTITY);

/** Handlers read this render's cart and set state, just as the page's own buttons do. */
export function useCartActions({ cart, add, clear }: Shop): void {
  useResource('cart', {
    description: 'The items in the cart, and the total',
    value: { items: cart, ...totalsOf(cart) },
  });

  useAction('addToCart', {
    description: 'Add a product to the cart. Returns the cart total.',
    input: z.object({ sku: z.string(), quantity: Quantity.default(1) }),
    handler({ sku, quantity }) {
      const { name } = requireProduct(sku);
      const held = quantityOf(cart, sku);
      if (held + quantity > MAX_QUANTITY) {
        throw Error(`The cart has ${held} of ${name}, and can hold ${MAX_QUANTITY}. Add fewer.`);
      }
      add(sku, quantity);
      return totalsOf(withQuantity(cart, sku, held + quantity));
    },
  });

  useAction('removeFromCart', {
    description: 'Remove a product from the cart: all of it, or a quantity.',
    input: z.object({ sku: z.string(), quantity: Quantity.optional() }),
    handler({ sku, quantity = MAX_QUANTITY }) {
      const held = quantityOf(cart, sku);
      if (!held) throw Error(`The cart has no "${sku}". Read the cart to see its skus.`);
      add(sku, -quantity);
      return totalsOf(withQuantity(cart, sku, held - quantity));
    },
  });

  useAction('clearCart', {
    description: 'Empty the cart. Asks the user first.',
    annotations: { destructive: true },
    async handler(_, ctx) {
      const { itemCount } = totalsOf(cart);
      if (!itemCount) return { cleared: true };
      const question = `Remove ${formatItemCount(itemCount)} from your cart?`;
      const cleared = await ctx.confirm({ question });
      if (cleared) clear();
      return { cleared };
    },
  });
}
