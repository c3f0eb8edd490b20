// Tesseron apps with a zod-validated echo. Prints their claim codes on one line.
import { ServerTesseronClient } from '@tesseron/server';
import { z } from 'zod';

const [port, apps = 1, actions = 1] = process.argv.slice(2).map(Number);

const codes: (string | undefined)[] = [];
for (let number = 0; number < apps; number++) {
  const id = number ? `bench${number}` : 'bench';
  const app = new ServerTesseronClient().app({ id, name: 'Benchmark' });
  const row = z.object({
    id: z.number(),
    name: z.string(),
    price: z.number(),
    inStock: z.boolean(),
  });
  const input = z.object({ text: z.string(), rows: z.array(row).optional() });
  app
    .action('echo')
    .describe('Returns its input')
    .input(input)
    .handler((value) => value);
  app
    .action('measure')
    .input(input)
    .handler(({ text }) => text.length);
  for (let extra = 2; extra < actions; extra++) {
    app
      .action(`action${extra}`)
      .describe(`Action number ${extra}`)
      .input(z.object({ id: z.string(), count: z.number().int().min(extra).optional() }))
      .handler(() => extra);
  }
  codes.push((await app.connect(`ws://127.0.0.1:${port}`)).claimCode);
}
console.log(codes.join(' '));
