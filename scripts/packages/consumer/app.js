import { tesseron } from '@tesseron/server';
import { z } from 'zod';

tesseron.app({ id: 'sums', name: 'Sums' });
tesseron
  .action('add')
  .input(z.object({ a: z.number(), b: z.number() }))
  .handler(({ a, b }) => a + b);

const { claimCode } = await tesseron.connect(process.argv[2], { reconnect: true });
console.log(`Code: ${claimCode}`);
