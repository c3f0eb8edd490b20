import { useAction } from '@tesseron/react';
import { tesseron } from '@tesseron/web';
import { z } from 'zod';

// Under `strict`, each `total` is an error unless its type comes through from the schema.
const input = z.object({ prices: z.array(z.number()) });

tesseron
  .action('sum')
  .input(input)
  .handler(({ prices }) => prices.reduce((total, price) => total + price));

useAction('sum', {
  input,
  handler: ({ prices }) => prices.reduce((total, price) => total + price),
});
