import { expect, test } from 'vitest';
import { z } from 'zod';
import { inEveryClient, LIST_APPS } from './stage.js';

const AS_IT_IS = z.looseObject({});

const LISTS = {
  'tools/list': { field: 'tools', kind: 'Action', add: (app, name) => app.action(name) },
  'prompts/list': { field: 'prompts', kind: 'Prompt', add: (app, name) => app.prompt(name) },
  'resources/list': {
    field: 'resources',
    kind: 'Resource',
    add: (app, name) => app.resource(name).read(() => 1),
  },
  'resources/templates/list': {
    field: 'resourceTemplates',
    kind: 'Resource',
    add: (app, name) =>
      app
        .resource(name)
        .uri(`shop://${name}/{id}`)
        .read(() => 1),
  },
};

inEveryClient({ args: [...LIST_APPS, '--max-message-bytes', '65536'] }, (stage) => {
  /** One page, which the clients' own list methods would follow to the end. */
  const page = (method, cursor) =>
    stage.agent.client.request({ method, params: { cursor } }, AS_IT_IS);

  test.each(Object.keys(LISTS))('%s refuses a cursor that it did not give', async (method) => {
    for (const cursor of ['garbage', '3']) {
      await expect(page(method, cursor)).rejects.toMatchObject({ code: -32602 });
    }
  });

  test.each(Object.keys(LISTS))(
    '%s skips and repeats nothing, though it changes between pages',
    async (method) => {
      const { field, kind, add } = LISTS[method];
      const { app, agent } = stage;
      const names = Array.from({ length: 80 }, (_, index) => `entry${index}`);
      for (const name of names) {
        const builder = add(app, name).describe('x'.repeat(1000));
        if (kind !== 'Resource') builder.handler(() => '');
      }
      app
        .action('shrink')
        .handler(() => names.slice(0, 10).map((name) => app[`remove${kind}`](name)));
      await stage.pair();

      let { [field]: seen, nextCursor } = await page(method);
      expect(nextCursor).toBeDefined();
      await agent.invoke('shop', 'shrink');
      while (nextCursor) {
        const next = await page(method, nextCursor);
        seen = [...seen, ...next[field]];
        nextCursor = next.nextCursor;
      }
      expect(seen.flatMap(({ name }) => name.match(/entry\d+/) ?? [])).toEqual(names);
    },
  );
});
