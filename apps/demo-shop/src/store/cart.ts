import { z } from 'zod';
import { findProduct, requireProduct } from './catalog.js';

export const MAX_QUANTITY = 99;

export const Line = z.object({
  sku: z.string().refine(findProduct),
  quantity: z.int().min(1).max(MAX_QUANTITY),
});
export type Line = z.infer<typeof Line>;

export function quantityOf(cart: Line[], sku: string): number {
  return cart.find((line) => line.sku === sku)?.quantity ?? 0;
}

/** The cart with that many of a product. None removes its line. */
export function withQuantity(cart: Line[], sku: string, quantity: number): Line[] {
  if (quantity <= 0) return cart.filter((line) => line.sku !== sku);
  if (!quantityOf(cart, sku)) return [...cart, { sku, quantity }];
  return cart.map((line) => (line.sku === sku ? { sku, quantity } : line));
}

export function totalsOf(cart: Line[]): { itemCount: number; totalCents: number } {
  let itemCount = 0;
  let totalCents = 0;
  for (const { sku, quantity } of cart) {
    itemCount += quantity;
    totalCents += quantity * requireProduct(sku).priceCents;
  }
  return { itemCount, totalCents };
}

export const formatItemCount = (count: number): string => `${count} item${count === 1 ? '' : 's'}`;
