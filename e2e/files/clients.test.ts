import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { content } from '@tesseron/server';
import { afterAll, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { fetchSaved, placeIn } from '../support/files.js';
import { pair, useAgent, useApp } from '../support/fixtures.js';
import { RawApp } from '../support/raw-app.js';
import { Scene } from './scene.js';

const scene = new Scene();
const notes = scene.write('project/notes.txt');
const onRoots = () => [pathToFileURL(scene.path('project')).href];
const Upload = z.object({ file: z.file() });
const FILE_SCHEMA = z.toJSONSchema(Upload);
const pdf = () => new File(['%PDF'], 'a.pdf', { type: 'application/pdf' });
afterAll(() => scene.remove());

async function pairedWith(options, handler) {
  const agent = await useAgent(options);
  const app = useApp();
  app.action('take').input(Upload).handler(handler);
  app.action('give').handler(pdf);
  app.askWith(() => true);
  await pair(agent, app);
  return { agent, app };
}

async function pairedRaw(agent, extensions) {
  const app = await RawApp.open(agent.url);
  const actions = [{ name: 'take', description: '', inputSchema: FILE_SCHEMA }];
  await agent.claim((await app.hello({ actions, extensions })).result.claimCode);
  return app;
}

test.each([
  ['cannot ask', { onRoots }, /cannot ask.*"pick".*--allow-files/],
  [
    'has no roots',
    { era: 'modern', onElicit: () => ({ action: 'accept' }) },
    /no folders.*"pick".*--allow-files/,
  ],
])('a client that %s is offered no path, and told the other ways', async (_, options, advice) => {
  const handler = vi.fn();
  const { agent } = await pairedWith(options, handler);
  expect((await agent.call('tesseron__list_actions')).text).not.toContain('its path');
  expect((await agent.call('shop__take', { file: notes })).text).toMatch(advice);
  expect(handler).not.toHaveBeenCalled();
});

test('over HTTP, neither roots nor --allow-files make a path readable', async () => {
  const onElicit = vi.fn(() => ({ action: 'accept' }));
  const args = ['--allow-files', scene.folder];
  const { agent } = await pairedWith({ transport: 'http', args, onRoots, onElicit }, vi.fn());
  expect((await agent.call('shop__take', { file: notes })).text).toContain('No path is read');
  expect(onElicit).not.toHaveBeenCalled();
  expect(agent.gateway.stderr).toContain('--allow-files has no effect');
});

test.each(['portable', 'exact', 'basic'])(
  '--schemas %s puts no bound of a file on its path',
  async (mode) => {
    const agent = await useAgent({ args: ['--schemas', mode, '--allow-files', scene.folder] });
    const app = useApp();
    const Note = z
      .file()
      .mime(['text/plain', 'text/csv'])
      .max(5)
      .meta({ id: `Note-${mode}` });
    const input = z.object({
      $one: Note.describe('The first'),
      more: z.array(z.object({ two: Note.nullable() })),
    });
    app
      .action('take')
      .input(input)
      .handler(({ $one, more }) => $one.size + more[0].two.size);
    await pair(agent, app);
    const { inputSchema } = (await agent.client.listTools()).tools.find(
      ({ name }) => name === 'shop__take',
    );
    const [listedName] = Object.keys(inputSchema.properties);
    expect(inputSchema.properties[listedName].description).toMatch(
      /^The first\nA file \(text\/plain or text\/csv, up to 5 bytes\): its path/,
    );
    expect(JSON.stringify(inputSchema.properties.more)).toContain('its path');
    expect(JSON.stringify(inputSchema)).not.toMatch(/maxLength|contentEncoding/);
    expect(
      (await agent.call('shop__take', { [listedName]: notes, more: [{ two: notes }] })).value,
    ).toBe(10);
  },
);

test('an app whose SDK knows no files is sent none, and its refusal says so', async () => {
  const agent = await useAgent({ args: ['--allow-files', scene.folder] });
  const app = await pairedRaw(agent, []);
  const reply = agent.call('raw__take', { file: notes });
  const { id, params } = await app.next('actions/invoke');
  expect(params).toEqual({
    name: 'take',
    invocationId: expect.any(String),
    input: { file: notes },
  });
  app.send({ id, error: { code: -32004, message: 'file: expected file, received string' } });
  expect((await reply).text).toContain("update the app's Tesseron SDK");
});

test('an app gets only the files of its running call, and no path', async () => {
  const agent = await useAgent({ args: ['--allow-files', scene.folder] });
  const app = await pairedRaw(agent, ['files']);
  const reply = agent.call('raw__take', { file: notes });
  const { id, params } = await app.next('actions/invoke');
  const { invocationId } = params;
  const ask = (method, more) =>
    app.request(`files/${method}`, { invocationId, id: 0, offset: 0, ...more });
  expect(JSON.stringify(params)).not.toContain('project');
  expect((await ask('read')).result).toEqual({ data: btoa('hello') });
  for (const wrong of [{ id: 1 }, { id: 'length' }, { offset: -1 }, { invocationId: 'other' }]) {
    expect((await ask('read', wrong)).error).toBeDefined();
  }
  expect((await ask('write', { size: 6, data: btoa('abc') })).result).toEqual({});
  for (const wrong of [
    { offset: 2 },
    { offset: 3, data: btoa('defg') },
    { id: 1, offset: 3 },
    { size: '6' },
  ]) {
    expect((await ask('write', { size: 6, data: btoa('def'), ...wrong })).error).toBeDefined();
  }
  app.send({ id, result: { content: [{ type: 'audio', mimeType: 'audio/wav', data: 'file:0' }] } });
  expect((await reply).text).toContain('left out');
  expect((await ask('read')).error.message).toContain('running call');
});

test('a known agent is given the path of what it cannot show, which outlives the gateway', async () => {
  const env = { TESSERON_STATE_DIR: scene.path('state') };
  const { agent, app } = await pairedWith({ name: 'codex-mcp-client', env }, vi.fn());
  const rows = 'mug,2\n'.repeat(20_000);
  const csv = (text) => new File([text], 'rows.csv', { type: 'text/csv' });
  app
    .action('many')
    .handler(() =>
      content.all(
        csv('mug,2'),
        csv(rows),
        content.image(btoa('BM'), 'image/bmp'),
        content.audio(btoa('RIFF'), 'audio/wav'),
      ),
    );
  app.resource('manual').read(pdf);
  await agent.call('shop__give');
  const [short, long, picture, sound] = (await agent.call('shop__many')).content;
  const { text: manual } = await agent.read('shop', 'manual');
  await agent.close();

  expect(short.resource.text).toBe('mug,2');
  expect(`${await fetchSaved(long.text)}`).toBe(rows);
  expect(picture.text).toMatch(/cannot be shown.*image\.bmp$/s);
  expect(sound.text).toMatch(/audio\.wav$/);
  expect(`${await fetchSaved(manual)}`).toBe('%PDF');
});

test('what a killed gateway saved is cleared by the next', async () => {
  const options = { name: 'claude-code', env: { TESSERON_STATE_DIR: scene.path('killed') } };
  const { agent } = await pairedWith({ ...options, args: ['--saved-file-ms', '1500'] }, vi.fn());
  const path = placeIn((await agent.call('shop__give')).text);
  await agent.gateway.stop('SIGKILL');
  expect(path).toMatch(/killed.files.*a\.pdf$/);
  await useAgent(options);
  await vi.waitUntil(() => !existsSync(path), 10_000);
});

test('where nothing can be written, the result says why, and that the action succeeded', async () => {
  scene.write('blocked/files', 'A file is in the way.');
  const env = { TESSERON_STATE_DIR: scene.path('blocked') };
  const { agent } = await pairedWith({ name: 'claude-code', env }, vi.fn());
  const { isError, text } = await agent.call('shop__give');
  expect(isError).toBeUndefined();
  expect(text).toMatch(/succeeded.*cannot write to its folder for files \(E[A-Z]+\)/);
});
