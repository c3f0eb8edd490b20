import { z } from 'zod';
import { Line, totalsOf } from './cart.js';
import { formatPrice } from './catalog.js';

export const SHIPPING = {
  standard: { cents: 0, takes: '3 to 5 days' },
  express: { cents: 900, takes: 'Next day' },
};

const required = (title: string): z.ZodString =>
  z.string().trim().min(1, `${title} is required.`).meta({ title });

/** The checkout form, for the page and for an agent alike. */
export const Delivery = z.object({
  name: required('Name'),
  address: required('Address'),
  city: required('City'),
  speed: z
    .enum(['standard', 'express'])
    .default('standard')
    .meta({
      title: 'Delivery',
      description: `Express adds ${formatPrice(SHIPPING.express.cents)}.`,
    }),
});
export type Delivery = z.infer<typeof Delivery>;

export const Order = z.object({
  id: z.string(),
  items: z.array(Line),
  delivery: Delivery,
  totalCents: z.int(),
});
export type Order = z.infer<typeof Order>;

export function totalToPay(items: Line[], speed: Delivery['speed']): number {
  return totalsOf(items).totalCents + SHIPPING[speed].cents;
}

export interface SubmitOptions {
  signal?: AbortSignal;
  onProgress(update: { message: string; percent: number }): void;
}

const STEPS = ['Checking stock', 'Taking payment', 'Booking the courier'];
const STEP_MS = 500;

/** Stands in for a shop's server: it takes a moment, charges nothing and sends nothing. */
export async function submitOrder(
  items: Line[],
  delivery: Delivery,
  { signal, onProgress }: SubmitOptions,
): Promise<Order> {
  for (const [index, message] of STEPS.entries()) {
    onProgress({ message, percent: Math.round((100 * (index + 1)) / (STEPS.length + 1)) });
    await new Promise((resolve) => setTimeout(resolve, STEP_MS));
    signal?.throwIfAborted();
  }
  const id = Date.now().toString(36).slice(-6).toUpperCase();
  return { id, items, delivery, totalCents: totalToPay(items, delivery.speed) };
}
