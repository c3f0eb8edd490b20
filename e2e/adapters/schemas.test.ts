// @vitest-environment happy-dom
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z as z23 } from 'zod-3.23';
import { z } from 'zod-3.24';
import { zodToJsonSchema } from 'zod-to-json-schema';
import { FRAMEWORKS } from './bundle.js';
import { action, resource } from './scene.js';
import { pairedClient, stageFor } from './stage.js';

afterEach(() => vi.restoreAllMocks());

describe.each(FRAMEWORKS)('%s', (framework) => {
  const mount = stageFor(framework);
  const handler = () => 'done';

  test('a converter that comes after the hooks gives their schemas fields', async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const { client, takeSent } = await pairedClient();
    const app = await mount({
      client,
      state: { field: 'title' },
      parts: ({ field }) => [action('add', { input: z.object({ [field]: z.string() }), handler })],
    });
    const sentFields = async () => (await takeSent()).at(-1).params.actions[0].inputSchema.required;
    expect(await sentFields()).toBeUndefined();
    client.convertSchemasWith((schema) => zodToJsonSchema(schema));
    expect(await sentFields()).toEqual(['title']);
    await app.set({ field: 'name' });
    expect(await sentFields()).toEqual(['name']);
  });

  test('a bad declaration is reported once and left out, and the app goes on', async () => {
    const error = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { client, names } = await pairedClient();
    const app = await mount({
      client,
      state: { isMended: false, renders: 1 },
      parts: ({ isMended }) => [
        action('old', { input: isMended ? undefined : z23.object({}), handler }),
        action('', { handler }),
        resource('plain', { output: { type: 'object' }, value: {} }),
        action('good', { handler }),
      ],
    });
    await app.set({ renders: 2 });
    expect(app.shown().renders).toBe(2);
    expect(names()).toEqual(['good']);
    expect(error.mock.calls.flat().sort()).toEqual([
      expect.stringContaining('needs a name'),
      expect.stringMatching(/"old".*npm install zod@\^3\.24/),
      expect.stringMatching(/"plain".*fromJsonSchema\(schema\)/),
    ]);
    await app.set({ isMended: true });
    expect(names()).toEqual(['good', 'old']);
  });
});
