import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { renameSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { TesseronErrorCode } from '@tesseron/core';
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Stage } from '../behaviour/stage.js';
import { startAgent } from '../support/agent.js';
import { digestOf, factsOf, placeIn } from '../support/files.js';
import { deferred } from '../support/fixtures.js';
import { part, runSteps } from '../support/steps.js';
import { Scene } from './scene.js';

const HELLO = digestOf(Buffer.from('hello'));
const isPosix = process.platform !== 'win32';

describe.each(['legacy', 'modern'] as const)('a %s client on stdio', (era) => {
  const scene = new Scene();
  const stage = new Stage(era, 'stdio');
  const handler = vi.fn(({ file }) => factsOf(file));
  const pageAsked = vi.fn(() => true);
  const send = (file) => stage.call('take', { file });

  beforeAll(async () => {
    scene.write('shared, too/open.txt');
    scene.write('project/notes.txt');
    scene.write('private/diary.txt');
    stage.agent = await startAgent({
      era,
      args: [
        '--allow-files',
        '~/none',
        '--allow-files',
        scene.path('shared, too'),
        '--max-file-bytes',
        '1000000',
        '--max-message-bytes',
        '800000',
      ],
      env: {
        HOME: scene.folder,
        USERPROFILE: scene.folder,
        TESSERON_STATE_DIR: scene.path('project/state'),
      },
      onElicit: stage.person,
      onRoots: () => [pathToFileURL(scene.path('project')).href],
    });
  });
  beforeEach(async () => {
    await stage.reset();
    vi.clearAllMocks();
    stage.person.mockReturnValue({ action: 'accept', content: {} });
    stage.app
      .action('take')
      .input(z.object({ file: z.file() }))
      .handler(handler);
    stage.app.askWith(pageAsked, { always: true });
    await stage.pair();
  });
  afterAll(async () => {
    await stage.agent.close();
    scene.remove();
  });

  test('the field offers a path', async () => {
    const { file } = (await stage.tool('shop__take')).inputSchema.properties;
    expect(file.description).toMatch(/^A file: its path, "pick"/);
  });

  test('a file under --allow-files is sent with no question, whatever its size', async () => {
    for (const bytes of [Buffer.alloc(0), randomBytes(1_000_000)]) {
      const { value } = await send(scene.write('shared, too/photo.JPG', bytes));
      expect(value).toEqual({ name: 'photo.JPG', type: 'image/jpeg', digest: digestOf(bytes) });
    }
    expect(stage.person).not.toHaveBeenCalled();
  });

  test('for a file in a root, the client asks with the real path and the app', async () => {
    symlinkSync(scene.path('project/notes.txt'), scene.path('shared, too/harmless.txt'));
    expect((await send(scene.path('shared, too/harmless.txt'))).value.digest).toBe(HELLO);
    expect(stage.person.mock.calls.map(([{ message }]) => message)).toEqual([
      `Send "${scene.path('project/notes.txt')}" (5 bytes) to the app "The shop" at "app://shop"?`,
    ]);
    expect(pageAsked).not.toHaveBeenCalled();
  });

  test.each(['decline', 'cancel'])('after a %s the app hears nothing', async (action) => {
    stage.person.mockReturnValue({ action });
    expect(await send('notes.txt')).toMatchObject({ code: TesseronErrorCode.Cancelled });
    expect(handler).not.toHaveBeenCalled();
  });

  test('a path may be relative, a URI or from ~, with accents and spaces in either spelling', async () => {
    const name = 'café crème 10.30\u202fAM.txt';
    const path = scene.write(`project/${'été'.normalize('NFC')}/${name.normalize('NFD')}`);
    const typed = `${'été'.normalize('NFD')}/café crème 10.30 AM.txt`;
    for (const given of [
      path,
      pathToFileURL(path).href,
      typed,
      `./${typed}`,
      `~/project/${typed}`,
    ]) {
      expect((await send(given)).value).toEqual({ name, type: 'text/plain', digest: HELLO });
    }
    expect((await send('open.txt')).value.digest).toBe(HELLO);
  });

  test('what is outside gets the same answer as what is missing, with no question', async () => {
    symlinkSync(scene.path('private'), scene.path('project/way out'));
    scene.write('project-2/next door.txt');
    scene.write('project/state/token');
    const answers = new Set();
    for (const given of [
      scene.path('private/diary.txt'),
      scene.path('private/none.txt'),
      scene.path('project-2/next door.txt'),
      '../private/diary.txt',
      'way out/diary.txt',
      'way out/none.txt',
      'state/token',
      'none.txt',
    ]) {
      answers.add((await send(given)).text.replace(given, 'PATH'));
    }
    expect([...answers]).toEqual([
      expect.stringMatching(/No file "PATH" is inside.*project.*--allow-files/),
    ]);
    expect(stage.person).not.toHaveBeenCalled();
    expect(handler).not.toHaveBeenCalled();
  });

  test('a folder, a pipe and a name with a null are refused at once', async () => {
    const pipe = scene.path('project/pipe');
    if (isPosix) execFileSync('mkfifo', [pipe]);
    for (const path of [scene.path('project'), ...(isPosix ? [pipe] : [])]) {
      expect((await send(path)).text).toContain('is not a plain file');
    }
    expect((await send('notes.txt\0')).text).toContain('No file');
  });

  test("the gateway's limit, and the field's size and type, are checked before the question", async () => {
    truncateSync(scene.write('project/huge.bin'), 3_000_000_000);
    expect((await send('huge.bin')).text).toContain(
      'at 3000000000 bytes: the limit is 1000000 (--max-file-bytes)',
    );
    const Photo = z.object({ file: z.file().mime(['image/png', 'image/jpeg']).max(5) });
    stage.app.action('photo').input(Photo).handler(handler);
    await vi.waitUntil(() => stage.tool('shop__photo'));
    const refusal = async (file) => (await stage.call('photo', { file })).text;
    expect(await refusal(scene.write('project/a.png', 'sixsix'))).toContain(
      'has 6 bytes, and the app takes 5',
    );
    expect(await refusal('notes.txt')).toContain('the app takes image/png, image/jpeg');
    expect(stage.person).not.toHaveBeenCalled();
  });

  test.each([
    ['rewritten', () => scene.write('project/box/a.txt', 'other words')],
    [
      'replaced by a link',
      () => {
        rmSync(scene.path('project/box/a.txt'));
        symlinkSync(scene.path('private/diary.txt'), scene.path('project/box/a.txt'));
      },
    ],
    [
      'in a folder that became a link',
      () => {
        scene.write('private/a.txt');
        renameSync(scene.path('project/box'), scene.path('project/old box'));
        symlinkSync(scene.path('private'), scene.path('project/box'));
      },
    ],
  ])('a file that is %s during the question is not sent', async (_, swap) => {
    rmSync(scene.path('project/box'), { recursive: true, force: true });
    stage.person.mockImplementation(() => {
      swap();
      return { action: 'accept', content: {} };
    });
    expect((await send(scene.write('project/box/a.txt'))).text).toMatch(
      /changed before|cannot be read/,
    );
    expect(handler).not.toHaveBeenCalled();
  });

  test('a call that is cancelled during the question sends nothing', async () => {
    const stop = new AbortController();
    const answered = deferred();
    stage.person.mockImplementation(async () => {
      stop.abort();
      await answered;
      return { action: 'accept', content: {} };
    });
    const call = stage.call('take', { file: 'notes.txt' }, { signal: stop.signal });
    const failed = expect(call).rejects.toThrow();
    await vi.waitUntil(() => stop.signal.aborted);
    answered.resolve();
    await failed;
    await send('data:,next');
    expect(handler).toHaveBeenCalledTimes(1);
  });

  test('several files take one question, and in a field that takes text only a URI is a path', async () => {
    const Mail = z.object({ parts: z.array(z.union([z.file(), z.string()])), cover: z.file() });
    stage.app
      .action('mail')
      .input(Mail)
      .handler(({ parts, cover }) => [...parts, cover].map((each) => each.size ?? each));
    await vi.waitUntil(() => stage.tool('shop__mail'));
    const parts = ['notes.txt', pathToFileURL(scene.write('project/b.txt', 'b')).href];
    expect((await stage.call('mail', { parts, cover: 'notes.txt' })).value).toEqual([
      'notes.txt',
      1,
      5,
    ]);
    expect(stage.person.mock.calls).toMatchObject([
      [{ message: expect.stringMatching(/b\.txt.*notes\.txt/s) }, {}],
    ]);
  });

  test('a path that a page put in an earlier step is still asked about', async () => {
    stage.app.action('suggest').handler(() => ({ path: 'notes.txt' }));
    await vi.waitUntil(() => stage.tool('shop__suggest'));
    const steps = [{ action: 'suggest' }, { action: 'take', args: { file: part(0, 'path') } }];
    expect((await runSteps(stage.agent, steps)).value.results[1].digest).toBe(HELLO);
    expect(stage.person).toHaveBeenCalledTimes(1);
  });

  test('a saved result can be given to an action', async () => {
    const bytes = randomBytes(900_000);
    stage.app.action('export').handler(() => new File([bytes], 'a.zip'));
    await vi.waitUntil(() => stage.tool('shop__export'));
    const path = placeIn((await stage.call('export')).text);
    expect((await send(path)).value.digest).toBe(digestOf(bytes));
    expect(stage.person).toHaveBeenCalledTimes(1);
  });
});
