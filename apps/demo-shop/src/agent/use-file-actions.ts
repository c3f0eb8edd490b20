import { useAction } from '@tesseron/react';
import { z } from 'zod';
import { totalsOf } from '../store/cart.js';
import { toOrdersFile } from '../store/order-export.js';
import { readShoppingList, ShoppingList } from '../store/shopping-list.js';
import type { Shop } from '../store/use-shop.js';

/** A handler gets and returns a `File`, as the page's own buttons do. */
export function useFileActions({ cart, orders, add }: Shop): void {
  useAction('importList', {
    description: 'Add rows of sku,quantity to the cart.',
    input: z.object({ list: ShoppingList }),
    async handler({ list }, { signal }) {
      const lines = await readShoppingList(list, cart);
      signal.throwIfAborted();
      for (const { sku, quantity } of lines) add(sku, quantity);
      return totalsOf([...cart, ...lines]);
    },
  });

  useAction('exportOrders', {
    description: 'Get the orders as CSV.',
    annotations: { readOnly: true },
    handler: () => (orders.length ? toOrdersFile(orders) : 'There are no orders yet.'),
  });
}
