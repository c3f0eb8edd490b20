import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';

// The same two schemas in each library. A default makes what goes in differ from what comes out.

export type Line = { sku: string; quantity: number };

export const zod = {
  line: z.object({ sku: z.string(), quantity: z.number().default(1) }),
  total: z.object({ cents: z.number(), currency: z.string().default('USD') }),
};

export const valibot = {
  line: v.object({ sku: v.string(), quantity: v.optional(v.number(), 1) }),
  total: v.object({ cents: v.number(), currency: v.optional(v.string(), 'USD') }),
};

export const ark = {
  line: type({ sku: 'string', quantity: 'number = 1' }),
  total: type({ cents: 'number', currency: 'string = "USD"' }),
};
