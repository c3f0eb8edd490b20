import { useEffect, useState } from 'react';
import { z } from 'zod';
import { Line, MAX_QUANTITY, quantityOf, withQuantity } from './cart.js';
import { Order } from './orders.js';

const STORAGE_KEY = 'shop:state';

const Saved = z.object({ version: z.literal(1), cart: z.array(Line), orders: z.array(Order) });
type Saved = z.infer<typeof Saved>;

export interface Shop {
  cart: Line[];
  orders: Order[];
  /** Adds that many of a product, or takes them out if the number is negative. */
  add(sku: string, quantity: number): void;
  clear(): void;
  /** Keeps the order, and takes what it holds out of the cart. */
  record(order: Order): void;
}

function load(): Saved {
  try {
    return Saved.parse(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? ''));
  } catch {
    return { version: 1, cart: [], orders: [] };
  }
}

function added(cart: Line[], sku: string, quantity: number): Line[] {
  return withQuantity(cart, sku, Math.min(quantityOf(cart, sku) + quantity, MAX_QUANTITY));
}

/** The cart and the orders: plain React state, which each tab keeps across reloads. */
export function useShop(): Shop {
  const [state, setState] = useState(load);

  useEffect(() => {
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(state));
    } catch {
      // With storage blocked the shop still works, until the next reload.
    }
  }, [state]);

  return {
    cart: state.cart,
    orders: state.orders,
    add: (sku, quantity) => setState((now) => ({ ...now, cart: added(now.cart, sku, quantity) })),
    clear: () => setState((now) => ({ ...now, cart: [] })),
    record: (order) =>
      setState((now) => ({
        ...now,
        cart: order.items.reduce((cart, line) => added(cart, line.sku, -line.quantity), now.cart),
        orders: [...now.orders, order],
      })),
  };
}
