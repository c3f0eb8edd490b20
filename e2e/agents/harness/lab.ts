import { setTimeout as delay } from 'node:timers/promises';
import { ServerTesseronClient, TesseronError, TesseronErrorCode } from '@tesseron/server';
import { z } from 'zod';

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** Each is longer than any agent takes whole. They differ in what an agent may count. */
export const LONG_VALUES = {
  rows: range(3300).map((id) => ({ id, customer: `Customer "${id}"`, status: 'shipped' })),
  Japanese: range(2500)
    .map((id) => `注文${id}番は東京の倉庫から発送されました🎉。`)
    .join(''),
  lines: range(5000).join('\n'),
};

/** An app with an action for each thing that an agent has got wrong. `ran` lists the calls it got. */
export function labApp(): { app: ServerTesseronClient; ran: string[] } {
  const app = new ServerTesseronClient().app({ id: 'lab', name: 'Lab' });
  const ran: string[] = [];
  const action = (name: string, description: string) => app.action(name).describe(description);
  const kind = z.object({ kind: z.enum(['rows', 'Japanese', 'lines']) });
  app.use((call, next) => {
    ran.push(call.name);
    return next();
  });

  action('parse', 'Returns the value of this JSON')
    .input(z.object({ json: z.string() }))
    .annotate({ readOnly: true })
    .handler(({ json }) => JSON.parse(json));
  action('echo', 'Returns its input')
    .input(z.looseObject({}))
    .handler((input) => ({ input }));
  action('long', 'Returns a long value')
    .input(kind)
    .handler((input) => LONG_VALUES[input.kind]);
  action('fail', 'Throws a long error')
    .input(kind)
    .handler((input) => {
      const value = LONG_VALUES[input.kind];
      const message = typeof value === 'string' ? value : JSON.stringify(value);
      throw new TesseronError(TesseronErrorCode.HandlerError, `The import failed: ${message}`, {
        value,
      });
    });
  action('openDrawer', 'Swaps itself for another action').handler(() => {
    action('closeDrawer', 'Closes the drawer').handler(() => 'The drawer is closed.');
    app.removeAction('openDrawer');
    return 'The drawer is open.';
  });
  action('wipe', 'Deletes everything')
    .annotate({ destructive: true, requiresConfirmation: true })
    .handler(() => {
      ran.push('wiped');
      return 'All is gone.';
    });
  action('ask', 'Asks the person').handler((_, ctx) => ctx.confirm({ question: 'Go on?' }));
  action('pay', 'Sends the person to a page').handler(async (_, ctx) => {
    const { accepted } = await ctx.elicitUrl({ question: 'Pay', url: 'http://localhost/pay' });
    return { accepted };
  });
  action('sample', 'Asks the model').handler((_, ctx) => ctx.sample({ prompt: 'Name a colour.' }));
  action('work', 'Works in silence')
    .input(z.object({ ms: z.number() }))
    .timeout({ ms: 900_000 })
    .handler(({ ms }, { signal }) => delay(ms, 'The work is done.', { signal }));
  app
    .resource('clock')
    .describe('Never changes')
    .read(() => 'noon');
  app
    .resource('log')
    .describe('A long text')
    .read(() => LONG_VALUES.Japanese);
  return { app, ran };
}

/** An app with 500 actions, `report0` to `report499`. Every other description is in Japanese. */
export function largeApp(): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id: 'large', name: 'Large' });
  for (const number of range(500)) {
    const field = `year${number}`;
    app
      .action(`report${number}`)
      .describe(
        number % 2
          ? `倉庫${number}号の在庫と出荷の年次報告書を作成します。`
          : `Makes the yearly report on the stock and shipments of depot ${number}.`,
      )
      .input(z.object({ [field]: z.number().describe('The year to report on') }))
      .handler((input) => `Report ${number} for ${input[field]}`);
  }
  return app;
}

/** An app whose one action has much to say about a wrong input. */
export function formApp(): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id: 'form', name: 'Form' });
  const choice = z.enum(
    range(12).map((number) => `a-rather-long-choice-${number}`),
    'Choose again. '.repeat(25),
  );
  const fields = Object.fromEntries(range(25).map((number) => [`field${number}`, choice]));
  app
    .action('fill')
    .input(z.object(fields))
    .handler(() => 'The form is filled.');
  return app;
}
