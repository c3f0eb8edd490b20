import { tesseron } from '@tesseron/react';
import { exposeToWebMcp } from '@tesseron/web/webmcp';
import { z } from 'zod';
import { CATEGORIES } from '../store/catalog.js';

// The id prefixes every tool, as in shop__addToCart.
tesseron.app({ id: 'shop', name: 'Tessera', description: 'A shop for home goods.' });

// Agents show a prompt as a slash command.
tesseron
  .prompt('giftBasket')
  .describe('Fill the cart with a gift basket')
  .input(
    z.object({ theme: z.enum(CATEGORIES), dollars: z.coerce.number().positive().default(100) }),
  )
  .handler(
    ({ theme, dollars }) =>
      `Search the shop for "${theme}" and add a gift basket of up to $${dollars} to my cart. Say why each thing is in it. Do not check out.`,
  );

// The same actions, for an agent that is built into the browser.
exposeToWebMcp();
