// An app that takes a file and gives one. It prints its claim code.
import { randomBytes } from 'node:crypto';
import { tesseron } from '@tesseron/server';
import { z } from 'zod';

const [port, size] = process.argv.slice(2).map(Number) as [number, number];
const bytes = randomBytes(size);
const large = new File([bytes], 'large.zip', { type: 'application/zip' });

tesseron.app({ id: 'files', name: 'Files' });
tesseron
  .action('give')
  .input(z.object({ size: z.int() }))
  .handler((input) => large.slice(0, input.size, large.type));
tesseron
  .action('take')
  .input(z.object({ file: z.file() }))
  .handler(({ file }) => file.size);
const { claimCode } = await tesseron.connect(`ws://127.0.0.1:${port}`, { reconnect: true });
console.log(claimCode);
