import { TesseronError, TesseronErrorCode, useAction, useResource } from '@tesseron/react';
import { navigate } from '../router.js';
import { formatItemCount, totalsOf } from '../store/cart.js';
import { formatPrice } from '../store/catalog.js';
import { Delivery, submitOrder, totalToPay } from '../store/orders.js';
import type { Shop } from '../store/use-shop.js';

export function useOrderActions({ cart, orders, record }: Shop): void {
  useAction('checkout', {
    description: 'Order the cart. Asks the user for delivery details and to confirm.',
    annotations: { destructive: true },
    async handler(_, ctx) {
      if (!cart.length) throw Error('The cart is empty. Add something first.');

      // The agent's client asks these two questions if it can, and otherwise this page does.
      const delivery = await ctx.elicit({ question: 'Where should we deliver?', schema: Delivery });
      if (!delivery) return { ordered: false, reason: 'The user gave no delivery details.' };

      const items = formatItemCount(totalsOf(cart).itemCount);
      const price = formatPrice(totalToPay(cart, delivery.speed));
      if (!(await ctx.confirm({ question: `Order ${items} for ${price}?` }))) {
        return { ordered: false, reason: 'The user did not confirm.' };
      }

      const order = await submitOrder(cart, delivery, {
        signal: ctx.signal,
        onProgress: ctx.progress,
      });
      record(order);
      const path = `/orders/${order.id}`;
      ctx.navigate(() => navigate(path), { until: () => location.pathname === path });
      return { ordered: true, orderId: order.id, totalCents: order.totalCents };
    },
  });

  useResource('order', {
    description: 'A placed order',
    uri: 'shop://orders/{id}',
    read({ id }) {
      const order = orders.find((candidate) => candidate.id === id);
      if (order) return order;
      const message = `No order has the id "${id}". Use the orderId that checkout returned.`;
      throw new TesseronError(TesseronErrorCode.ActionNotFound, message);
    },
  });
}
