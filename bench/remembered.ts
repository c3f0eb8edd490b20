import { type RememberRecord, type RememberStore, ServerTesseronClient } from '@tesseron/server';
import { z } from 'zod';

const ACTIONS = 5;

export function storeInMemory(): RememberStore {
  let kept: RememberRecord | undefined;
  return {
    load: () => kept,
    save(record) {
      kept = record;
    },
  };
}

/** An app whose actions answer with its id. */
export function smallApp(id: string): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id, name: id });
  for (let number = 0; number < ACTIONS; number++) {
    app
      .action(`act${number}`)
      .describe(`Does the ${number}th thing that ${id} can do`)
      .input(z.object({ text: z.string().optional(), count: z.number().optional() }))
      .handler(() => id);
  }
  return app;
}

export function isRemembered(app: ServerTesseronClient): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (!app.getState().remembered?.length) return;
      unsubscribe();
      resolve();
    };
    const unsubscribe = app.subscribe(check);
    check();
  });
}
