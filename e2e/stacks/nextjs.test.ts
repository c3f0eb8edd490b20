import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { NPM } from '../../scripts/packages/managers.js';
import { install } from '../../scripts/packages/project.js';
import { run, USER_ENV } from '../../scripts/packages/run.js';
import { packTarballs, ROOT } from '../../scripts/packages/tarballs.js';
import { useFolder } from '../pairing/support/scratch.js';
import { launchBrowser } from '../support/browser.js';
import { buttonOf, claimCodeOf } from '../support/control.js';
import { useAgent } from '../support/fixtures.js';
import { freePort } from '../support/ports.js';
import { makeFolder, useProgram } from './programs.js';

const NEXT = [process.execPath, 'node_modules/next/dist/bin/next'];
const scratch = makeFolder();
const folder = join(scratch.path, 'app');
const gatewayPort = await freePort();
const env = {
  ...USER_ENV,
  NODE_ENV: undefined,
  NEXT_TELEMETRY_DISABLED: '1',
  NEXT_PUBLIC_TESSERON_URL: `ws://127.0.0.1:${gatewayPort}`,
};

// As its README says: a copy of the example, and the tarballs. The service's files go on top.
beforeAll(async () => {
  const filter = (path) => !/node_modules|\.next/.test(path.slice(ROOT.length));
  cpSync(join(ROOT, 'examples/nextjs'), folder, { recursive: true, filter });
  const tarballs = packTarballs(join(scratch.path, 'tarballs'));
  await install(
    { ...NPM, folder },
    ['core', 'web', 'react', 'server'].map((name) => tarballs.get(name)),
  );
});
afterAll(scratch.remove);

function addService() {
  cpSync(new URL('next-service', import.meta.url), folder, { recursive: true });
}

async function useNext(...command) {
  const agent = await useAgent({ port: gatewayPort, args: ['--state-dir', useFolder()] });
  const port = await freePort();
  const flags = ['--hostname', '127.0.0.1', '--port', `${port}`];
  const next = useProgram([...NEXT, ...command, ...flags], { cwd: folder, env });
  await next.printed(/Ready/);
  return { agent, next, origin: `http://127.0.0.1:${port}` };
}

async function checkPages({ agent, origin }) {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  const signIn = async (name) => {
    await page.getByLabel('Name').fill(name);
    await buttonOf(page, 'Sign in').click();
  };
  const call = async (action, args) => {
    const reply = await agent.call(`notes__${action}`, args);
    expect(reply.isError, reply.text).toBeFalsy();
  };
  const read = async (name) => (await agent.read('notes', name)).value;

  await page.goto(origin);
  await signIn('first');
  await agent.claim(await claimCodeOf(page));

  // No step waits for the page: each result says that the agent can go on.
  await call('createNote', { title: 'Milk' });
  await call('renameNote', { title: 'Oat milk' });
  expect(await read('note')).toEqual({ id: '1', title: 'Oat milk' });
  await call('showNotes');
  expect(await read('notes')).toEqual([{ id: '1', title: 'Oat milk' }]);
  await call('openNote', { id: '1' });
  expect(await page.locator('h1').innerText()).toBe('Oat milk');

  await page.reload();
  await call('showNotes');

  await buttonOf(page, 'Sign out').click();
  await signIn('second');
  const code = await claimCodeOf(page);
  expect((await agent.read('notes', 'notes')).isError).toBe(true);
  await agent.claim(code);
  expect(await read('notes')).toEqual([]);
  expect(errors).toEqual([]);
}

async function checkService({ agent, next, origin }) {
  const route = async () => (await fetch(`${origin}/api/version`)).json();
  await agent.claim(await next.printed(/Claim code: (\S+)\n/));
  expect(await route()).toEqual({ version: 'first', status: 'open' });
  await expect.poll(() => agent.toolNames()).toContain('service__fromRoute');
  expect((await agent.call('service__version')).value).toBe('first');
  return route;
}

async function checkEdit({ agent, next }, route) {
  const file = join(folder, 'service.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace('first', 'second'));
  await expect.poll(route).toEqual({ version: 'second', status: 'open' });
  expect((await agent.call('service__version')).value).toBe('second');
  expect(next.output().match(/Claim code/g)).toHaveLength(1);
}

test.each(['webpack', 'turbopack'])(
  'built with %s: the pages, and one service for all bundles',
  async (bundler) => {
    addService();
    await run([...NEXT, 'build', `--${bundler}`], folder, env);
    const stack = await useNext('start');
    await checkService(stack);
    await checkPages(stack);
  },
);

test('next dev with Turbopack: the pages, and the newest handler after an edit', async () => {
  addService();
  const stack = await useNext('dev');
  await checkEdit(stack, await checkService(stack));
  // Compiled ahead, since the first visit may take longer than a navigation is waited for.
  await fetch(`${stack.origin}/notes/1`);
  await checkPages(stack);
});

test('next dev with webpack: the newest handler after an edit', async () => {
  addService();
  const stack = await useNext('dev', '--webpack');
  await checkEdit(stack, await checkService(stack));
});
